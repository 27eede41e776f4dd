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

  private final Position position;
  private final Slots slots;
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
      Slots slots,
      Routes routes,
      Guide guide,
      Upkeep upkeep,
      Predicate<NodeId> isMirror) {
    this.position = position;
    this.slots = slots;
    this.routes = routes;
    this.guide = guide;
    this.upkeep = upkeep;
    this.isMirror = isMirror;
    context = position.context;
    displacement = new Displacement(position, slots);
    budgets = new Recent<>(context.timers(), 512, 2 * position.timings.reportNs());
  }

  void onJoin(Contact joiner, Join join) {
    int tree = join.tree();
    int trees = context.layout().trees();
    boolean isBusy = context.uplink().pacer().isBehindBy(position.timings.busyNs());
    if (isBusy) {
      slots.onCrowd();
    }
    if ((isBusy
            && (join.purpose().isByChoice()
                || context.uplink().pacer().isBehindBy(3 * position.timings.busyNs())))
        || !budgets
            .renew(joiner.id(), () -> new TokenBucket(3.0 * trees, 6.0 * trees))
            .take(1, context.nowNs())) {
      context.drops().count(Drops.Reason.RATE_LIMITED);
      return;
    }
    Slot known = slots.find(tree, joiner.id());
    Parent parent = position.liveParent(tree);
    if (!position.serves(tree)
        || !position.isFed(tree)
        || (position.isCutOff(tree)
            && join.summary().size() > 1
            && !slots.isReservedFor(joiner.id()))) {
      context
          .messenger()
          .send(
              joiner,
              new Redirect(
                  tree, false, false, parent == null ? List.of() : List.of(parent.peer())));
    } else if (known != null && (!join.purpose().isByChoice() || !known.isConfirmed())) {
      sendAccept(known);
    } else if (known != null) {
      redirect(joiner, tree, false, nearer(joiner, join));
    } else if (isMirror.test(joiner.id()) || slots.isReservedFor(joiner.id())) {
      accept(joiner, join, null);
    } else {
      apply(
          joiner,
          join,
          position.isRoot() ? decideAsRoot(joiner, join) : decideAsRelay(joiner, join));
    }
  }

  /**
   * A root feeds one head of each country while it can, and leaves only where no relay has room.
   */
  private Verdict decideAsRoot(Contact joiner, Join join) {
    int tree = join.tree();
    upkeep.recruit(joiner, tree, join.offer(), join.offersOpen());
    offerNs = join.offer() > 0 ? context.nowNs() : offerNs;
    List<Contact> nearer = join.settles() ? List.of() : nearer(joiner, join);
    boolean isFirstForwarder =
        slots.on(tree).stream()
            .noneMatch(
                child ->
                    child.takesJoiners(context.nowNs())
                        && child.peer().address().isReachableFrom(joiner.address()));
    if (join.forwards()
        && join.purpose() != Purpose.RISE
        && nearer.isEmpty()
        && (isFirstForwarder || canFeedAnotherCountry(tree))
        && slots.free(tree) > 0) {
      return new Verdict.Take();
    }
    Verdict displacing = displace(joiner, join, isFirstForwarder);
    if (displacing != null) {
      return displacing;
    }
    if (!nearer.isEmpty() || join.purpose().isByChoice()) {
      return new Verdict.Refer(!join.purpose().isByChoice(), nearer);
    }
    List<Contact> below = onward(joiner, join);
    boolean hasRoom = slots.free(tree) > 0 || mayOverbookOnGuess(tree);
    if (hasRoom && (below.isEmpty() || join.insists() || join.purpose() == Purpose.RESCUE)) {
      return new Verdict.Take();
    }
    return refuse(joiner, join, hasRoom && !join.insists(), below);
  }

  private Verdict decideAsRelay(Contact joiner, Join join) {
    int tree = join.tree();
    int closeness = position.closeness(joiner);
    List<Contact> nearer = join.settles() ? List.of() : nearer(joiner, join);
    if (!nearer.isEmpty() || (closeness < join.want() && join.purpose() != Purpose.RISE)) {
      return new Verdict.Refer(closeness >= join.want(), nearer);
    }
    int free = slots.free(tree);
    int localRoom = slots.summary(tree).localRoom();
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
              && 5 * free <= position.budget.slots(tree);
      List<Slot> instead = isNearlyFull ? guide.below(joiner, tree, false, closeness) : List.of();
      return instead.isEmpty()
          ? new Verdict.Take()
          : new Verdict.Refer(true, guide.sendTo(instead));
    }
    Verdict displacing = displace(joiner, join, slots.roomBelow(tree) == 0);
    if (displacing != null) {
      return displacing;
    }
    if (join.purpose() == Purpose.RESCUE && slots.canOverbook(tree)) {
      // Shedding moves it on soon enough, and without a gap.
      return new Verdict.Take();
    }
    // The joiner gets the slot at once. If it had to ask again, the leaf would be back before it.
    if (closeness == Place.SAME_AS
        && localRoom == 0
        && join.purpose() == Purpose.NEARER
        && slots.canOverbook(tree)
        && upkeep.makeRoom(tree, child -> position.closeness(child.peer()) < Place.SAME_AS)) {
      return new Verdict.Take();
    }
    if (!join.purpose().isByChoice()
        && join.needsOpen()
        && position.isOpen()
        && slots.roomBelow(tree) > 0
        && guide.open(joiner, tree).isEmpty()) {
      upkeep.makeRoom(tree, child -> !child.neededOpen);
    }
    return refuse(joiner, join, false, onward(joiner, join));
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
    return position.budget.rates().isGuess()
        && context.nowNs() - offerNs > position.timings.reportNs()
        && slots.roomBelow(tree) == 0
        && slots.on(tree).size() < Budget.MAX_SLOTS;
  }

  private boolean canFeedAnotherCountry(int tree) {
    List<Slot> fed = slots.on(tree);
    return fed.stream().noneMatch(child -> child.isMirror) && fed.size() < slots.countriesPerTree();
  }

  private @Nullable Verdict displace(Contact joiner, Join join, boolean isLastChance) {
    Slot dead = displacement.failedChild(join);
    if (dead != null) {
      return new Verdict.Displace(dead, Verdict.Way.LAPSE);
    }
    Slot weaker = displacement.weakerChild(joiner, join, isLastChance);
    return weaker == null ? null : new Verdict.Displace(weaker, Verdict.Way.ADOPT);
  }

  private Verdict refuse(Contact joiner, Join join, boolean askAgain, List<Contact> below) {
    Slot hoarder =
        below.isEmpty() && !join.purpose().isByChoice()
            ? displacement.hoarder(joiner, join.tree())
            : null;
    return hoarder == null
        ? new Verdict.Refer(askAgain, below)
        : new Verdict.Displace(hoarder, Verdict.Way.EVICT);
  }

  private void apply(Contact joiner, Join join, Verdict verdict) {
    if (verdict instanceof Verdict.Refer refer) {
      redirect(joiner, join.tree(), refer.askAgain(), refer.candidates());
      return;
    }
    Slot adopted = null;
    if (verdict instanceof Verdict.Displace displace) {
      switch (displace.way()) {
        case LAPSE -> displace.loser().startLeaving(context.nowNs());
        case ADOPT -> adopted = displace.loser();
        case EVICT -> upkeep.drop(displace.loser(), List.of());
      }
    }
    accept(joiner, join, adopted);
  }

  private void accept(Contact joiner, Join join, @Nullable Slot displaced) {
    Slot child =
        new Slot(
            joiner, join, isMirror.test(joiner.id()), displaced, position.timings, context.nowNs());
    boolean fitsBoth = slots.canOverbook(join.tree());
    slots.add(child);
    context.messenger().hold(joiner.id());
    sendAccept(child);
    if (displaced != null) {
      displaced.startLeaving(context.nowNs());
      if (!fitsBoth) {
        upkeep.drop(displaced, List.of(joiner));
      }
    }
  }

  private void sendAccept(Slot child) {
    Slot displaced = child.displaces();
    NodeId adopt = displaced == null ? null : displaced.peer().id();
    context
        .messenger()
        .send(
            child.peer(),
            new Accept(child.tree, position.pulse(child.tree), adopt, guide.lineage(child)));
  }

  private void redirect(Contact joiner, int tree, boolean askAgain, List<Contact> candidates) {
    context.messenger().send(joiner, new Redirect(tree, askAgain, !askAgain, candidates));
  }
}
