package org.coppice.overlay.tree;

import java.util.List;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** Decides who gets a slot. It reads the node's state, and changes and sends nothing. */
final class Allotment {
  /** A node from another AS may not rise to here unless more local slots than this are left. */
  private static final int LOCAL_RESERVE = 2;

  private static final Verdict GRANT = new Verdict.Grant();

  private final Position position;
  private final Slots slots;
  private final Room room;
  private final HeadRoutes routes;
  private final Guide guide;
  private final Contest contest;

  Allotment(Position position, Slots slots, Room room, HeadRoutes routes, Guide guide) {
    this.position = position;
    this.slots = slots;
    this.room = room;
    this.routes = routes;
    this.guide = guide;
    contest = new Contest(position, slots, room);
  }

  /** The node either serves the tree or can lend it. */
  Verdict decide(Claim joiner, Join join) {
    if (!room.connectionCarries(joiner)) {
      List<Contact> others =
          position.serves(join.tree()) ? guide.onward(joiner, join) : guide.aside(joiner);
      return new Verdict.Refer(false, others);
    }
    Verdict usual =
        position.isRoot()
            ? asRoot(joiner, join)
            : position.serves(join.tree()) ? asRelay(joiner, join) : asLender(joiner, join);
    if (!(usual instanceof Verdict.Refer refer) || join.purpose().isByChoice()) {
      return usual;
    }
    // A root is everyone's last resort, so it first names those who might do.
    boolean isLastResort = refer.candidates().isEmpty() || join.insists();
    if (opensTree(joiner) || (joiner.terms().isPressed() && (isLastResort || !position.isRoot()))) {
      Verdict pressed = press(joiner, join, isLastResort);
      if (pressed != null) {
        return pressed;
      }
    }
    Verdict hoarded = refer.candidates().isEmpty() ? contest.againstHoarder(joiner) : null;
    if (hoarded != null) {
      return hoarded;
    }
    boolean hasMore = joiner.terms().isPressed() && !isLastResort && !room.isCrowded();
    return new Verdict.Refer(refer.askAgain() || hasMore, refer.candidates());
  }

  /**
   * A root feeds one head of each country while it can, and leaves only where no relay has room.
   */
  private Verdict asRoot(Claim joiner, Join join) {
    int tree = join.tree();
    long nowNs = position.context.nowNs();
    List<Contact> nearer = nearer(joiner, join);
    boolean isFirstForwarder =
        slots.forwarders(tree).stream()
            .noneMatch(child -> child.takesJoiners(nowNs) && joiner.mayReach(child.claim()));
    if (joiner.forwards()
        && join.purpose() != Purpose.RISE
        && nearer.isEmpty()
        && (isFirstForwarder || canFeedAnotherCountry(tree))
        && room.free(tree) > 0) {
      return GRANT;
    }
    Verdict adopting = contest.againstNarrower(joiner, join, isFirstForwarder);
    if (adopting != null) {
      return adopting;
    }
    if (!nearer.isEmpty() || join.purpose().isByChoice()) {
      return new Verdict.Refer(!join.purpose().isByChoice(), nearer);
    }
    List<Contact> proper = guide.onward(joiner, join);
    boolean hasRoom = room.free(tree) > 0;
    if (hasRoom && (proper.isEmpty() || join.insists() || join.purpose() == Purpose.RESCUE)) {
      return GRANT;
    }
    return new Verdict.Refer(hasRoom && !join.insists(), guide.withLenders(joiner, proper));
  }

  private Verdict asRelay(Claim joiner, Join join) {
    int tree = join.tree();
    int closeness = position.closeness(joiner.peer());
    boolean isNearEnough = closeness >= join.want();
    List<Contact> nearer = nearer(joiner, join);
    if (!nearer.isEmpty() || (!isNearEnough && join.purpose() != Purpose.RISE)) {
      return new Verdict.Refer(isNearEnough, nearer);
    }
    int localRoom = room.summary(tree).localRoom();
    boolean takesLocalRoom =
        join.purpose() == Purpose.RISE && closeness < Place.SAME_AS && localRoom <= LOCAL_RESERVE;
    if (room.free(tree) > 0 && isNearEnough && !takesLocalRoom) {
      return GRANT;
    }
    Verdict displacing = contest.againstNarrower(joiner, join, room.below(tree) == 0);
    if (displacing == null
        && closeness == Place.SAME_AS
        && localRoom == 0
        && join.purpose() == Purpose.NEARER) {
      displacing = contest.againstStranger(joiner);
    }
    return displacing != null
        ? displacing
        : new Verdict.Refer(false, guide.withLenders(joiner, guide.onward(joiner, join)));
  }

  private Verdict asLender(Claim joiner, Join join) {
    return room.free(join.tree()) > 0 ? GRANT : new Verdict.Refer(false, guide.aside(joiner));
  }

  /**
   * Whether the joiner has idle upload, and no child of this root on the tree has. It could then
   * pass the tree on, which it cannot do with a loan from someone else.
   */
  private boolean opensTree(Claim joiner) {
    return position.isRoot()
        && position.context.layout().carriesData(joiner.tree())
        && joiner.hasRoom()
        && slots.on(joiner.tree()).stream()
            .noneMatch(child -> child.isMirror || child.claim().hasRoom());
  }

  /** A joiner that has found no free slot gets the reserve, and then a weaker claim's slot. */
  private @Nullable Verdict press(Claim joiner, Join join, boolean isLastResort) {
    int tree = join.tree();
    if (room.isCrowded() && !opensTree(joiner)) {
      return null;
    }
    if (room.tight(tree) > 0) {
      return room.fits(tree) ? GRANT : new Verdict.Refer(true, List.of());
    }
    boolean isRescue = join.purpose() == Purpose.RESCUE;
    boolean hasNoParent = isRescue || join.depth() == Position.NO_DEPTH || opensTree(joiner);
    Verdict displacing =
        contest.againstWeakest(
            joiner,
            hasNoParent
                && (isLastResort || joiner.isWalledIn() || joiner.isBranch() || opensTree(joiner)));
    // Who is watching already goes before any newcomer. Shedding evens the load out later.
    boolean overbooks = isRescue && (isLastResort || !joiner.isLeaf()) && room.canOverbook(tree);
    return displacing == null && overbooks ? GRANT : displacing;
  }

  /** The way to parents that are nearer to the joiner than this node is. */
  List<Contact> nearer(Claim joiner, Join join) {
    if (join.settles() || joiner.isWalledIn()) {
      return List.of();
    }
    boolean isHead = joiner.forwards() && join.purpose().isByChoice();
    Head junior = isHead ? new Head(joiner.peer(), join.depth(), true) : null;
    return routes.nearerTo(joiner.peer(), join.tree(), false, junior);
  }

  private boolean canFeedAnotherCountry(int tree) {
    List<Slot> fed = slots.on(tree);
    return fed.stream().noneMatch(child -> child.isMirror) && fed.size() < room.countriesPerTree();
  }
}
