package org.coppice.overlay.tree;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Urge;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;

/** Moves on the children that this node should not keep: too many, or better off elsewhere. */
final class Handovers {
  private final Position position;
  private final Slots slots;
  private final Room room;
  private final HeadRoutes routes;
  private final Guide guide;
  private final Context context;
  private long overSinceNs = Nanos.NEVER;

  Handovers(Position position, Slots slots, Room room, HeadRoutes routes, Guide guide) {
    this.position = position;
    this.slots = slots;
    this.room = room;
    this.routes = routes;
    this.guide = guide;
    context = position.context;
  }

  void tick() {
    for (Slot child : slots.all()) {
      if (child.isLoan && !position.keepsLoans(child.tree)) {
        drop(child, guide.elsewhere(child));
      } else if (position.isDraining()
          && child.state() == Slot.State.LEAVING
          && context.nowNs() - child.sinceNs() > position.timings.urgentRetryNs()) {
        // Its search came before the others had taken this color.
        ask(child, Urge.MOVE);
      } else if (child.isNudgeDue(context.nowNs())) {
        nudge(child);
      }
    }
    shed();
  }

  void ask(Slot child, Urge urge) {
    ask(child, urge, guide.elsewhere(child));
  }

  void ask(Slot child, Urge urge, List<Contact> candidates) {
    context.trace(() -> "asks " + Words.of(child) + " to " + urge);
    slots.startLeaving(child);
    send(child, new Handover(child.tree, false, Place.ABROAD, candidates, urge));
  }

  /** Asks each of them that is not leaving already. */
  void askAll(List<Slot> children) {
    for (Slot child : List.copyOf(children)) {
      if (child.state() == Slot.State.ACTIVE) {
        ask(child, Urge.MOVE);
      }
    }
  }

  void dropAll(List<Slot> children) {
    List.copyOf(children).forEach(child -> drop(child, guide.elsewhere(child)));
  }

  void drop(Slot child, List<Contact> candidates) {
    context.trace(() -> "drops " + Words.of(child));
    slots.remove(child);
    send(child, new Handover(child.tree, true, Place.ABROAD, candidates, Urge.MOVE));
  }

  private void send(Slot child, Handover handover) {
    guide.countReferral(child.tree, handover.candidates());
    context.messenger().send(child.peer(), handover);
  }

  /** Points a child to a nearer parent; a root points its leaves to any relay. */
  private void nudge(Slot child) {
    long nowNs = context.nowNs();
    Claim claim = child.claim();
    int closeness = position.closeness(child.peer());
    boolean takesAny = position.isRoot() && (!claim.forwards() || isSurplusHead(child));
    List<Contact> candidates = List.of();
    if (takesAny && !child.isMirror) {
      candidates = guide.parentsFor(claim);
    } else if (closeness < Place.SAME_AS
        && !child.isMirror
        && !child.isLoan
        && !claim.isWalledIn()) {
      Head asHead =
          claim.forwards() ? new Head(child.peer(), position.depth(child.tree) + 1, true) : null;
      candidates = routes.nearerTo(child.peer(), child.tree, !claim.forwards(), asHead);
    }
    if (candidates.isEmpty()) {
      child.postponeNudge(nowNs + position.timings.reportNs() / 2);
    } else {
      child.onNudged(nowNs);
      int want = takesAny ? Place.ABROAD : closeness + 1;
      send(child, new Handover(child.tree, false, want, candidates, Urge.NUDGE));
    }
  }

  /** The smallest of a root's heads on a tree, if it has more than it should feed. */
  private boolean isSurplusHead(Slot child) {
    List<Slot> heads =
        slots.forwarders(child.tree).stream()
            .filter(head -> head.takesJoiners(context.nowNs()))
            .toList();
    return heads.size() > room.countriesPerTree()
        && child
            == Collections.min(
                heads,
                Comparator.comparing((Slot head) -> head.isMirror)
                    .thenComparingInt(head -> head.summary().size()));
  }

  /**
   * Over its comfort a node asks the weakest claims to go; over what it can sustain for long, it
   * drops them.
   */
  private void shed() {
    long nowNs = context.nowNs();
    Budget budget = position.budget;
    long load = slots.load();
    // The stated rate may be a guess or a passing burst. Nobody is dropped until the stream queues.
    boolean isQueueing =
        context.uplink().limit() == 0
            || context.uplink().pacer().backlogNs(Priority.STREAM) > position.timings.queueingNs();
    boolean isOver = load > budget.sustainable() && (isQueueing || overSinceNs != Nanos.NEVER);
    overSinceNs = isOver ? Math.min(overSinceNs, nowNs) : Nanos.NEVER;
    if (load <= budget.comfort()) {
      return;
    }
    // Far over it, every child's stream would be late long before any of them had moved.
    boolean mustDrop =
        isQueueing
            && (nowNs - overSinceNs > position.timings.overdueNs()
                || 4 * load > 5 * budget.ceiling());
    List<Slot> children = slots.all();
    children.sort(
        Comparator.comparing((Slot child) -> !isGoing(child))
            .thenComparing(child -> !child.yields() || context.layout().carriesData(child.tree))
            .thenComparing(Contest.weakestFirst(position)));
    for (Slot child : children) {
      if (load <= budget.comfort()) {
        return;
      }
      if (child.isMirror || isLastOfRoot(child)) {
        continue;
      }
      if (mustDrop && slots.load() > budget.sustainable()) {
        room.onOverbookedInVain();
        drop(child, guide.elsewhere(child));
      } else if (child.yields() || child.mayBeAskedToMove(nowNs)) {
        ask(child, child.yields() ? Urge.YIELD : Urge.MOVE);
      } else if (!isGoing(child)) {
        continue;
      }
      load -= budget.cost(child.tree, child.claim().terms().takesDigests());
    }
  }

  private static boolean isGoing(Slot child) {
    return child.state() == Slot.State.LEAVING || child.isInDoubt();
  }

  private boolean isLastOfRoot(Slot child) {
    return position.isRoot()
        && slots.on(child.tree).stream().allMatch(other -> other == child || isGoing(other));
  }
}
