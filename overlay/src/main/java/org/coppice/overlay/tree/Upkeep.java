package org.coppice.overlay.tree;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.tree.TreeMessage.Beat;
import org.coppice.overlay.tree.TreeMessage.Complaint;
import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Report;
import org.coppice.overlay.tree.TreeMessage.TakeColor;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;

/**
 * A parent's care of its slots: renews them, frees the dead, and moves on those it should not keep.
 */
final class Upkeep {
  private static final int PROBES = 7;

  private final Position position;
  private final Slots slots;
  private final Routes routes;
  private final Guide guide;
  private final Context context;
  private final Consumer<Contact> onNewChild;
  private final Recent<Integer, NodeId> recruits;
  private long overCeilingSinceNs = Nanos.NEVER;
  private long rollCallNs = Nanos.LONG_AGO;

  Upkeep(Position position, Slots slots, Routes routes, Guide guide, Consumer<Contact> onNewChild) {
    this.position = position;
    this.slots = slots;
    this.routes = routes;
    this.guide = guide;
    this.onNewChild = onNewChild;
    context = position.context;
    recruits = new Recent<>(context.timers(), Layout.MAX_TREES, position.timings.urgentRetryNs());
  }

  void onReport(Contact from, Report report) {
    Slot child = slots.find(report.tree(), from.id());
    if (child == null) {
      context.messenger().send(from, new Handover(report.tree(), true, Place.ABROAD, List.of()));
      return;
    }
    boolean isNew = !child.isConfirmed();
    boolean hasChanged = child.onReport(from, report.summary(), context.nowNs());
    context.messenger().hold(from.id());
    if (hasChanged) {
      slots.onChange(child.tree);
    }
    if (isNew) {
      onConfirmed(child);
    }
    // A relay without a parent of its own may lose data through no fault of its uplink.
    if (context.layout().carriesData(child.tree)
        && (position.isRoot() || position.liveParent(child.tree) != null)) {
      context.uplink().onLoss(from.id(), report.lossPercent() / 100.0);
    }
    Lineage lineage = guide.lineage(child);
    boolean isStale = lineage.checksum() != report.lineageChecksum();
    if (isStale || report.isUrgent()) {
      context.messenger().send(from, new Beat(child.tree, false, isStale ? lineage : null));
    }
    recruit(from, child.tree, report.offer(), false);
  }

  void onLeave(Contact from, Leave leave) {
    Slot child = slots.find(leave.tree(), from.id());
    if (child != null) {
      slots.remove(child);
    }
  }

  /**
   * One complaint has the child probed. A second, from another network, stops joiners being sent to
   * it.
   */
  void onComplaint(Contact from, Complaint complaint) {
    Slot child = slots.find(complaint.tree(), complaint.accused());
    if (child == null || child.is(from.id())) {
      return;
    }
    Address accuser =
        from.address().scope() == Address.Scope.PUBLIC
            ? from.address().subscriber()
            : from.address();
    // Demotions are spaced out, so that false complaints cannot upset a whole tree.
    boolean mayDemote =
        slots.on(child.tree).stream()
            .noneMatch(other -> other != child && other.wasJustDemoted(context.nowNs()));
    child.onComplaint(accuser, mayDemote, context.nowNs());
    if (!child.isInDoubt() && context.nowNs() - child.probedNs() > position.timings.reportNs()) {
      probe(child);
    }
  }

  /**
   * A root with no relay left on a tree asks one node at a time to take that color. It asks an open
   * node also when all the tree's relays are behind NATs, which some viewers cannot pass.
   */
  void recruit(Contact node, int tree, int offer, boolean isOpen) {
    boolean isWanted = context.layout().carriesData(tree) || slots.free(tree) == 0;
    if (position.isRoot()
        && offer > 0
        && isWanted
        && (slots.roomBelow(tree) == 0 || (isOpen && guide.open(node, tree).isEmpty()))
        && !recruits.contains(tree)
        && !recruits.values().contains(node.id())) {
      recruits.put(tree, node.id());
      context.messenger().send(node, new TakeColor(tree));
    }
  }

  /** Asks a leaf, if there is one, to look elsewhere for a joiner that needs this node more. */
  boolean makeRoom(int tree, Predicate<Slot> needsItLess) {
    Optional<Slot> leaf =
        slots.on(tree).stream()
            .filter(
                child ->
                    child.summary().size() == 1
                        && needsItLess.test(child)
                        && !child.isLeaving(context.nowNs()))
            .findFirst();
    leaf.ifPresent(child -> askToMove(child, guide.elsewhere(child)));
    return leaf.isPresent();
  }

  /** Asks every child to move, and again when its time is up. */
  void handOverAll() {
    for (Slot child : slots.all()) {
      if (!child.isLeaving(context.nowNs())) {
        askToMove(child, guide.elsewhere(child));
      }
    }
  }

  void dropAll() {
    slots.all().forEach(child -> drop(child, guide.elsewhere(child)));
  }

  void drop(Slot child, List<Contact> candidates) {
    slots.remove(child);
    context
        .messenger()
        .send(child.peer(), new Handover(child.tree, true, Place.ABROAD, candidates));
  }

  void tick() {
    if (slots.isEmpty()) {
      return;
    }
    slots.claimShare();
    callRollAfterDisaster();
    long nowNs = context.nowNs();
    for (Slot child : slots.all()) {
      pauseIfSilent(child);
      boolean isOverdue = child.isOverdue(nowNs);
      if (!isOverdue && !child.isInDoubt()) {
        nudge(child);
      } else if (nowNs - child.probedNs()
          >= position.timings.probeNs(context.messenger().rttNs(child.peer().id()))) {
        if (child.probes()
            >= (child.isConfirmed() && !child.isAccused(nowNs) ? PROBES : PROBES / 2)) {
          slots.remove(child);
        } else {
          probe(child);
        }
      }
    }
    shed();
  }

  /**
   * What took two parents at once has probably taken children too, whose slots orphans now need.
   */
  private void callRollAfterDisaster() {
    if (context.nowNs() - rollCallNs > 5 * position.timings.reportNs()
        && position.lostParents() >= 2) {
      rollCallNs = context.nowNs();
      slots.all().stream()
          .filter(child -> child.isConfirmed() && !child.isInDoubt())
          .forEach(this::probe);
    }
  }

  /** While repairs queue, the upload is not spent on a child that is probably dead. */
  private void pauseIfSilent(Slot child) {
    if (child.state() == Slot.State.PROBED
        && (child.probes() > 1
            || context.nowNs() - child.probedNs()
                > 2 * context.messenger().rttNs(child.peer().id()))
        && context.uplink().pacer().backlogNs(Priority.REPAIR)
            > position.timings.queueingNs() / 5) {
      child.pause();
      slots.onChange(child.tree);
    }
  }

  private void onConfirmed(Slot child) {
    Slot displaced = child.takeDisplaced();
    if (displaced != null && slots.on(child.tree).contains(displaced)) {
      askToMove(displaced, List.of(child.peer()));
    }
    onNewChild.accept(child.peer());
  }

  private void probe(Slot child) {
    child.onProbe(context.nowNs());
    if (child.probes() == 1) {
      slots.onChange(child.tree);
    }
    context.messenger().send(child.peer(), new Beat(child.tree, true, null));
  }

  /**
   * Points a child to a nearer parent that this node knows of; a root points its leaves to any
   * relay.
   */
  private void nudge(Slot child) {
    long nowNs = context.nowNs();
    int closeness = position.closeness(child.peer());
    if (!child.isNudgeDue(nowNs)
        || closeness == Place.SAME_AS
        || !child.isConfirmed()
        || child.isMirror
        || child.isLeaving(nowNs)) {
      return;
    }
    boolean forwards = child.summary().width() > 0;
    Head asHead = forwards ? new Head(child.peer(), position.depth(child.tree) + 1, true) : null;
    boolean takesAny = position.isRoot() && (!forwards || isSurplusHead(child));
    List<Contact> candidates =
        takesAny
            ? guide.onward(child)
            : routes.nearerTo(child.peer(), child.tree, !forwards, asHead);
    if (candidates.isEmpty()) {
      // Each look scans all the children, so a root with hundreds must look less often.
      int tenths = position.isRoot() ? Math.max(10, slots.on(child.tree).size()) : 50;
      child.postponeNudge(nowNs + tenths * position.timings.promptNs() / 10);
    } else {
      child.onNudged(nowNs);
      context
          .messenger()
          .send(
              child.peer(),
              new Handover(child.tree, false, takesAny ? Place.ABROAD : closeness + 1, candidates));
    }
  }

  /** The smallest of a root's heads on a tree, if it has more than it should feed. */
  private boolean isSurplusHead(Slot child) {
    List<Slot> heads =
        slots.on(child.tree).stream().filter(head -> head.takesJoiners(context.nowNs())).toList();
    return heads.size() > slots.countriesPerTree()
        && child
            == Collections.min(
                heads,
                Comparator.comparing((Slot head) -> head.isMirror)
                    .thenComparingInt(head -> head.summary().size()));
  }

  /** Over its comfort a node asks children to move; over its ceiling for long, it drops them. */
  private void shed() {
    long nowNs = context.nowNs();
    long load = slots.load();
    // The stated rate may be a guess or a passing burst. Nobody is dropped until the stream really
    // queues.
    boolean isQueueing =
        context.uplink().limit() == 0
            || context.uplink().pacer().backlogNs(Priority.STREAM) > position.timings.queueingNs();
    boolean isOverCeiling =
        load > position.budget.ceiling() && (isQueueing || overCeilingSinceNs != Nanos.NEVER);
    overCeilingSinceNs = isOverCeiling ? Math.min(overCeilingSinceNs, nowNs) : Nanos.NEVER;
    if (load <= position.budget.comfort()) {
      return;
    }
    List<Slot> expendable = slots.all();
    expendable.removeIf(child -> child.isMirror);
    expendable.sort(
        Comparator.comparing((Slot child) -> !child.isLeaving(nowNs))
            .thenComparing(child -> !context.layout().carriesData(child.tree))
            .thenComparingInt(child -> child.summary().size() + child.width(nowNs))
            .thenComparing(child -> child.neededOpen)
            .thenComparingInt(child -> position.closeness(child.peer()))
            .thenComparingLong(child -> -child.acceptedNs));
    for (Slot child : expendable) {
      if (load <= position.budget.ample()) {
        return;
      }
      if (position.isRoot()
          && slots.on(child.tree).stream()
              .noneMatch(other -> other != child && !other.isLeaving(nowNs))) {
        continue;
      }
      load -= position.budget.cost(child.tree);
      if (isQueueing
          && nowNs - overCeilingSinceNs > position.timings.moveNs()
          && slots.load() > position.budget.ceiling()) {
        drop(child, guide.elsewhere(child));
      } else if (!child.isLeaving(nowNs)) {
        askToMove(child, guide.elsewhere(child));
      }
    }
  }

  private void askToMove(Slot child, List<Contact> candidates) {
    child.startLeaving(context.nowNs());
    context
        .messenger()
        .send(child.peer(), new Handover(child.tree, false, Place.ABROAD, candidates));
  }
}
