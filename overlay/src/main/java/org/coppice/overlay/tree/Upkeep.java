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
  /** How long a child has to find another parent before it is asked again, or dropped. */
  static final long MOVE_NS = Nanos.millis(1500);

  private static final long OVERDUE_NS = Nanos.millis(2300);
  private static final long UNCONFIRMED_NS = Nanos.millis(1500);
  private static final long PROBE_NS = Nanos.millis(150);
  private static final int PROBES = 7;
  private static final long ROLL_CALL_NS = Nanos.seconds(5);
  private static final long DEMOTION_NS = Nanos.seconds(30);

  private final Position position;
  private final Children children;
  private final Routes routes;
  private final Guide guide;
  private final Context context;
  private final Consumer<Contact> onNewChild;
  private final Recent<Integer, NodeId> recruits;
  private long overCeilingSinceNs = Nanos.NEVER;
  private long rollCallNs = Nanos.LONG_AGO;

  Upkeep(
      Position position,
      Children children,
      Routes routes,
      Guide guide,
      Consumer<Contact> onNewChild) {
    this.position = position;
    this.children = children;
    this.routes = routes;
    this.guide = guide;
    this.onNewChild = onNewChild;
    context = position.context;
    recruits = new Recent<>(context.timers(), Layout.MAX_TREES, Nanos.millis(700));
  }

  void onReport(Contact from, Report report) {
    Child child = children.find(report.tree(), from.id());
    if (child == null) {
      context.messenger().send(from, new Handover(report.tree(), true, Place.ABROAD, List.of()));
      return;
    }
    boolean isNew = !child.isConfirmed;
    boolean hasChanged =
        isNew
            || child.isInDoubt()
            || !child.summary.equals(report.summary())
            || !child.peer.equals(from);
    child.peer = from;
    child.summary = report.summary();
    child.heardNs = context.nowNs();
    context.messenger().hold(from.id());
    child.probes = 0;
    child.isPaused = false;
    child.isConfirmed = true;
    if (report.summary().width() == 0) {
      child.routeParts.clear();
    }
    if (hasChanged) {
      children.onChange(child.tree);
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
    Child child = children.find(leave.tree(), from.id());
    if (child != null) {
      children.remove(child);
    }
  }

  /**
   * One complaint has the child probed. A second, from another network, stops joiners being sent to
   * it.
   */
  void onComplaint(Contact from, Complaint complaint) {
    Child child = children.find(complaint.tree(), complaint.accused());
    if (child == null || child.is(from.id())) {
      return;
    }
    Address accuser =
        from.address().scope() == Address.Scope.PUBLIC
            ? from.address().subscriber()
            : from.address();
    long sinceNs = context.nowNs() - child.accusedNs;
    // All its children complain at once of a stall. Only one who comes later shows a habit.
    // Demotions are spaced out, so that false complaints cannot upset a whole tree.
    boolean isRepeated = sinceNs > Nanos.SECOND && sinceNs < Nanos.seconds(10);
    if (isRepeated
        && !accuser.equals(child.accuser)
        && !child.isMirror
        && children.on(child.tree).stream()
            .noneMatch(
                other ->
                    other != child && context.nowNs() < other.demotedUntilNs - DEMOTION_NS / 2)) {
      child.demotedUntilNs = context.nowNs() + DEMOTION_NS;
    }
    if (sinceNs > Nanos.SECOND) {
      child.accuser = accuser;
      child.accusedNs = context.nowNs();
    }
    if (!child.isInDoubt() && context.nowNs() - child.probedNs > Nanos.SECOND) {
      probe(child);
    }
  }

  /**
   * A root with no relay left on a tree asks one node at a time to take that color. It asks an open
   * node also when all the tree's relays are behind NATs, which some viewers cannot pass.
   */
  void recruit(Contact node, int tree, int offer, boolean isOpen) {
    boolean isWanted = context.layout().carriesData(tree) || children.free(tree) == 0;
    if (position.isRoot()
        && offer > 0
        && isWanted
        && (children.roomBelow(tree) == 0 || (isOpen && guide.open(node, tree).isEmpty()))
        && !recruits.contains(tree)
        && !recruits.values().contains(node.id())) {
      recruits.put(tree, node.id());
      context.messenger().send(node, new TakeColor(tree));
    }
  }

  /** Asks a leaf, if there is one, to look elsewhere for a joiner that needs this node more. */
  boolean makeRoom(int tree, Predicate<Child> needsItLess) {
    Optional<Child> leaf =
        children.on(tree).stream()
            .filter(
                child ->
                    child.summary.size() == 1
                        && needsItLess.test(child)
                        && !child.isLeaving(context.nowNs()))
            .findFirst();
    leaf.ifPresent(child -> askToMove(child, guide.elsewhere(child)));
    return leaf.isPresent();
  }

  /** Asks every child to move, and again when its time is up. */
  void handOverAll() {
    for (Child child : children.all()) {
      if (!child.isLeaving(context.nowNs())) {
        askToMove(child, guide.elsewhere(child));
      }
    }
  }

  void dropAll() {
    children.all().forEach(child -> drop(child, guide.elsewhere(child)));
  }

  void drop(Child child, List<Contact> candidates) {
    children.remove(child);
    context.messenger().send(child.peer, new Handover(child.tree, true, Place.ABROAD, candidates));
  }

  void tick() {
    if (children.isEmpty()) {
      return;
    }
    children.claimShare();
    callRollAfterDisaster();
    long nowNs = context.nowNs();
    for (Child child : children.all()) {
      pauseIfSilent(child);
      boolean isOverdue = nowNs - child.heardNs > (child.isConfirmed ? OVERDUE_NS : UNCONFIRMED_NS);
      if (!isOverdue && !child.isInDoubt()) {
        nudge(child);
      } else if (nowNs - child.probedNs
          >= PROBE_NS + context.messenger().rttNs(child.peer.id()) / 4) {
        if (child.probes
            >= (child.isConfirmed && nowNs - child.accusedNs > OVERDUE_NS ? PROBES : PROBES / 2)) {
          children.remove(child);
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
    if (context.nowNs() - rollCallNs > ROLL_CALL_NS && position.lostParents() >= 2) {
      rollCallNs = context.nowNs();
      children.all().stream()
          .filter(child -> child.isConfirmed && !child.isInDoubt())
          .forEach(this::probe);
    }
  }

  /** While repairs queue, the upload is not spent on a child that is probably dead. */
  private void pauseIfSilent(Child child) {
    if (child.isInDoubt()
        && !child.isPaused
        && (child.probes > 1
            || context.nowNs() - child.probedNs > 2 * context.messenger().rttNs(child.peer.id()))
        && context.uplink().pacer().backlogNs(Priority.REPAIR) > Nanos.millis(10)) {
      child.isPaused = true;
      children.onChange(child.tree);
    }
  }

  private void onConfirmed(Child child) {
    Child displaced = child.displaces;
    child.displaces = null;
    if (displaced != null && children.on(child.tree).contains(displaced)) {
      askToMove(displaced, List.of(child.peer));
    }
    onNewChild.accept(child.peer);
  }

  private void probe(Child child) {
    child.probedNs = context.nowNs();
    if (child.probes++ == 0) {
      children.onChange(child.tree);
    }
    context.messenger().send(child.peer, new Beat(child.tree, true, null));
  }

  /**
   * Points a child to a nearer parent that this node knows of; a root points its leaves to any
   * relay.
   */
  private void nudge(Child child) {
    long nowNs = context.nowNs();
    int closeness = position.closeness(child.peer);
    if (nowNs < child.nudgeNs
        || closeness == Place.SAME_AS
        || !child.isConfirmed
        || child.isMirror
        || child.isLeaving(nowNs)) {
      return;
    }
    boolean forwards = child.summary.width() > 0;
    Head asHead = forwards ? new Head(child.peer, position.depth(child.tree) + 1, true) : null;
    boolean takesAny = position.isRoot() && (!forwards || isSurplusHead(child));
    List<Contact> candidates =
        takesAny ? guide.onward(child) : routes.nearerTo(child.peer, child.tree, !forwards, asHead);
    if (candidates.isEmpty()) {
      // Each look scans all the children, so a root with hundreds must look less often.
      long rootWaitMs = Math.max(100, 10 * children.on(child.tree).size());
      child.nudgeNs = nowNs + Nanos.millis(position.isRoot() ? rootWaitMs : 500);
    } else {
      child.nudgeNs = nowNs + (Nanos.SECOND << Math.min(5, child.nudges++));
      context
          .messenger()
          .send(
              child.peer,
              new Handover(child.tree, false, takesAny ? Place.ABROAD : closeness + 1, candidates));
    }
  }

  /** The smallest of a root's heads on a tree, if it has more than it should feed. */
  private boolean isSurplusHead(Child child) {
    List<Child> heads =
        children.on(child.tree).stream()
            .filter(head -> head.takesJoiners(context.nowNs()))
            .toList();
    return heads.size() > children.countriesPerTree()
        && child
            == Collections.min(
                heads,
                Comparator.comparing((Child head) -> head.isMirror)
                    .thenComparingInt(head -> head.summary.size()));
  }

  /** Over its comfort a node asks children to move; over its ceiling for long, it drops them. */
  private void shed() {
    long nowNs = context.nowNs();
    long load = children.load();
    // The stated rate may be a guess or a passing burst. Nobody is dropped until the stream really
    // queues.
    boolean isQueueing =
        context.uplink().limit() == 0
            || context.uplink().pacer().backlogNs(Priority.STREAM) > Nanos.millis(50);
    boolean isOverCeiling =
        load > position.share.ceiling() && (isQueueing || overCeilingSinceNs != Nanos.NEVER);
    overCeilingSinceNs = isOverCeiling ? Math.min(overCeilingSinceNs, nowNs) : Nanos.NEVER;
    if (load <= position.share.comfort()) {
      return;
    }
    List<Child> expendable = children.all();
    expendable.removeIf(child -> child.isMirror);
    expendable.sort(
        Comparator.comparing((Child child) -> !child.isLeaving(nowNs))
            .thenComparing(child -> !context.layout().carriesData(child.tree))
            .thenComparingInt(child -> child.summary.size() + child.width(nowNs))
            .thenComparing(child -> child.neededOpen)
            .thenComparingInt(child -> position.closeness(child.peer))
            .thenComparingLong(child -> -child.acceptedNs));
    for (Child child : expendable) {
      if (load <= position.budget()) {
        return;
      }
      if (position.isRoot()
          && children.on(child.tree).stream()
              .noneMatch(other -> other != child && !other.isLeaving(nowNs))) {
        continue;
      }
      load -= position.cost(child.tree);
      if (isQueueing
          && nowNs - overCeilingSinceNs > MOVE_NS
          && children.load() > position.share.ceiling()) {
        drop(child, guide.elsewhere(child));
      } else if (!child.isLeaving(nowNs)) {
        askToMove(child, guide.elsewhere(child));
      }
    }
  }

  private void askToMove(Child child, List<Contact> candidates) {
    child.leavingUntilNs = context.nowNs() + MOVE_NS;
    context.messenger().send(child.peer, new Handover(child.tree, false, Place.ABROAD, candidates));
  }
}
