package org.coppice.overlay.tree;

import java.util.List;
import java.util.function.Predicate;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.tree.TreeMessage.Accept;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.tree.TreeMessage.Redirect;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** Answers a Join: with a free slot, with a weaker child's slot, or with others to ask. */
final class Admission {

  /**
   * A node from another AS may not move here by choice unless more local slots than this are left.
   */
  private static final int LOCAL_RESERVE = 2;

  /** A node whose answers queue this long ignores those who only seek a better place. */
  private static final long BUSY_NS = Nanos.millis(80);

  private final Position position;
  private final Children children;
  private final Routes routes;
  private final Guide guide;
  private final Displacement displacement;
  private final Upkeep upkeep;
  private final Context context;
  private final Predicate<NodeId> isMirror;
  private final Recent<NodeId, TokenBucket> budgets;
  private long offerNs = Nanos.LONG_AGO;

  Admission(
      Position position,
      Children children,
      Routes routes,
      Guide guide,
      Upkeep upkeep,
      Predicate<NodeId> isMirror) {
    this.position = position;
    this.children = children;
    this.routes = routes;
    this.guide = guide;
    this.upkeep = upkeep;
    this.isMirror = isMirror;
    context = position.context;
    displacement = new Displacement(position, children);
    budgets = new Recent<>(context.timers(), 512, Nanos.seconds(2));
  }

  void onJoin(Contact joiner, Join join) {
    int tree = join.tree();
    int trees = context.layout().trees();
    boolean isBusy = context.uplink().pacer().isBehindBy(BUSY_NS);
    position.busyNs = isBusy ? context.nowNs() : position.busyNs;
    if ((isBusy
            && (join.purpose().isByChoice() || context.uplink().pacer().isBehindBy(3 * BUSY_NS)))
        || !budgets
            .renew(joiner.id(), () -> new TokenBucket(3.0 * trees, 6.0 * trees))
            .take(1, context.nowNs())) {
      context.drops().count(Drops.Reason.RATE_LIMITED);
      return;
    }
    Child known = children.find(tree, joiner.id());
    Parent parent = position.liveParent(tree);
    if (!position.serves(tree)
        || !position.isFed(tree)
        || (position.isCutOff(tree)
            && join.summary().size() > 1
            && !children.isReservedFor(joiner.id()))) {
      context
          .messenger()
          .send(
              joiner,
              new Redirect(tree, false, false, parent == null ? List.of() : List.of(parent.peer)));
    } else if (known != null && (!join.purpose().isByChoice() || !known.isConfirmed)) {
      sendAccept(known);
    } else if (known != null) {
      redirect(joiner, tree, false, nearer(joiner, join));
    } else if (isMirror.test(joiner.id()) || children.isReservedFor(joiner.id())) {
      accept(joiner, join, null);
    } else if (position.isRoot()) {
      answerAsRoot(joiner, join);
    } else {
      answerAsRelay(joiner, join);
    }
  }

  /**
   * A root feeds one head of each country while it can, and leaves only where no relay has room.
   */
  private void answerAsRoot(Contact joiner, Join join) {
    int tree = join.tree();
    upkeep.recruit(joiner, tree, join.offer(), join.offersOpen());
    offerNs = join.offer() > 0 ? context.nowNs() : offerNs;
    List<Contact> nearer = join.settles() ? List.of() : nearer(joiner, join);
    boolean isFirstForwarder =
        children.on(tree).stream()
            .noneMatch(
                child ->
                    child.takesJoiners(context.nowNs())
                        && child.peer.address().isReachableFrom(joiner.address()));
    if (join.forwards()
        && join.purpose() != Purpose.RISE
        && nearer.isEmpty()
        && (isFirstForwarder || canFeedAnotherCountry(tree))
        && children.free(tree) > 0) {
      accept(joiner, join, null);
      return;
    }
    if (displace(joiner, join, isFirstForwarder)) {
      return;
    }
    if (!nearer.isEmpty() || join.purpose().isByChoice()) {
      redirect(joiner, tree, !join.purpose().isByChoice(), nearer);
      return;
    }
    List<Contact> below = onward(joiner, join);
    boolean hasRoom = children.free(tree) > 0 || mayOverbookOnGuess(tree);
    if (hasRoom && (below.isEmpty() || join.insists() || join.purpose() == Purpose.RESCUE)) {
      accept(joiner, join, null);
    } else if (!below.isEmpty() || !takeHoardedSlot(joiner, join)) {
      redirect(joiner, tree, hasRoom && !join.insists(), below);
    }
  }

  private void answerAsRelay(Contact joiner, Join join) {
    int tree = join.tree();
    int closeness = position.closeness(joiner);
    List<Contact> nearer = join.settles() ? List.of() : nearer(joiner, join);
    if (!nearer.isEmpty() || (closeness < join.want() && join.purpose() != Purpose.RISE)) {
      redirect(joiner, tree, closeness >= join.want(), nearer);
      return;
    }
    int free = children.free(tree);
    int localRoom = children.summary(tree).localRoom();
    if (free > 0
        && closeness >= join.want()
        && (join.purpose() != Purpose.RISE
            || closeness == Place.SAME_AS
            || localRoom > LOCAL_RESERVE)) {
      // The last fifth of a wide node goes to leaves last: orphans need it, and so do keyframes.
      boolean isNearlyFull =
          join.purpose() != Purpose.RESCUE
              && !join.forwards()
              && !join.needsOpen()
              && !join.insists()
              && 5 * free <= position.slots(tree);
      List<Child> instead = isNearlyFull ? guide.below(joiner, tree, false, closeness) : List.of();
      if (instead.isEmpty()) {
        accept(joiner, join, null);
      } else {
        redirect(joiner, tree, true, guide.sendTo(instead));
      }
      return;
    }
    if (displace(joiner, join, children.roomBelow(tree) == 0)) {
      return;
    }
    if (join.purpose() == Purpose.RESCUE && children.canOverbook(tree)) {
      // Shedding moves it on soon enough, and without a gap.
      accept(joiner, join, null);
      return;
    }
    // The joiner gets the slot at once. If it had to ask again, the leaf would be back before it.
    if (closeness == Place.SAME_AS
        && localRoom == 0
        && join.purpose() == Purpose.NEARER
        && children.canOverbook(tree)
        && upkeep.makeRoom(tree, child -> position.closeness(child.peer) < Place.SAME_AS)) {
      accept(joiner, join, null);
      return;
    }
    if (!join.purpose().isByChoice()
        && join.needsOpen()
        && position.isOpen()
        && children.roomBelow(tree) > 0
        && guide.open(joiner, tree).isEmpty()) {
      upkeep.makeRoom(tree, child -> !child.neededOpen);
    }
    List<Contact> below = onward(joiner, join);
    if (!below.isEmpty() || !takeHoardedSlot(joiner, join)) {
      redirect(joiner, tree, false, below);
    }
  }

  private List<Contact> onward(Contact joiner, Join join) {
    if (join.purpose() == Purpose.RISE) {
      return guide.sendTo(guide.above(joiner, join.tree(), join.depth() - 1));
    }
    List<Contact> open =
        (join.needsOpen() || join.purpose() == Purpose.RESCUE) && !join.purpose().isByChoice()
            ? guide.open(joiner, join.tree())
            : List.of();
    return open.isEmpty()
        ? guide.sendTo(guide.below(joiner, join.tree(), join.forwards(), join.want()))
        : open;
  }

  private List<Contact> nearer(Contact joiner, Join join) {
    boolean isHead = join.forwards() && join.purpose().isByChoice();
    return routes.nearerTo(
        joiner, join.tree(), false, isHead ? new Head(joiner, join.depth(), true) : null);
  }

  /**
   * Before the first input the rate is a guess. Where no relay can help, nobody is turned away on a
   * guess.
   */
  private boolean mayOverbookOnGuess(int tree) {
    return position.rates().isGuess()
        && context.nowNs() - offerNs > Nanos.SECOND
        && children.roomBelow(tree) == 0
        && children.on(tree).size() < Position.MAX_SLOTS;
  }

  private boolean canFeedAnotherCountry(int tree) {
    List<Child> fed = children.on(tree);
    return fed.stream().noneMatch(child -> child.isMirror)
        && fed.size() < children.countriesPerTree();
  }

  private boolean displace(Contact joiner, Join join, boolean isLastChance) {
    Child dead = displacement.failedChild(join);
    if (dead != null) {
      dead.leavingUntilNs = context.nowNs() + Upkeep.MOVE_NS;
      accept(joiner, join, null);
      return true;
    }
    Child weaker = displacement.weakerChild(joiner, join, isLastChance);
    if (weaker != null) {
      accept(joiner, join, weaker);
    }
    return weaker != null;
  }

  private boolean takeHoardedSlot(Contact joiner, Join join) {
    Child hoarder = !join.purpose().isByChoice() ? displacement.hoarder(joiner, join.tree()) : null;
    if (hoarder != null) {
      upkeep.drop(hoarder, List.of());
      accept(joiner, join, null);
    }
    return hoarder != null;
  }

  private void accept(Contact joiner, Join join, @Nullable Child displaced) {
    Child child =
        new Child(joiner, join.tree(), join.summary(), isMirror.test(joiner.id()), context.nowNs());
    child.displaces = displaced;
    child.neededOpen = join.needsOpen();
    boolean fitsBoth = children.canOverbook(join.tree());
    children.add(child);
    context.messenger().hold(joiner.id());
    sendAccept(child);
    if (displaced != null) {
      displaced.leavingUntilNs = context.nowNs() + Upkeep.MOVE_NS;
      if (!fitsBoth) {
        upkeep.drop(displaced, List.of(joiner));
      }
    }
  }

  private void sendAccept(Child child) {
    NodeId adopt = child.displaces == null ? null : child.displaces.peer.id();
    context
        .messenger()
        .send(
            child.peer,
            new Accept(child.tree, position.pulse(child.tree), adopt, guide.lineage(child)));
  }

  private void redirect(Contact joiner, int tree, boolean askAgain, List<Contact> candidates) {
    context.messenger().send(joiner, new Redirect(tree, askAgain, !askAgain, candidates));
  }
}
