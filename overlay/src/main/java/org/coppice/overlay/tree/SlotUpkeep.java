package org.coppice.overlay.tree;

import java.util.List;
import java.util.function.Consumer;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.tree.TreeMessage.Beat;
import org.coppice.overlay.tree.TreeMessage.Complaint;
import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Report;
import org.coppice.overlay.tree.TreeMessage.Urge;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;

/** A parent's care of its slots: renews them, probes the silent, and frees the dead. */
final class SlotUpkeep {
  private static final int PROBES = 7;

  private final Position position;
  private final Slots slots;
  private final Ancestry ancestry;
  private final Handovers handovers;
  private final Context context;
  private final TreeTimings timings;
  private final Consumer<Contact> onNewChild;
  private final Consumer<NodeId> onDeadChild;
  private long rollCallNs = Nanos.LONG_AGO;

  SlotUpkeep(
      Position position,
      Slots slots,
      Ancestry ancestry,
      Handovers handovers,
      Consumer<Contact> onNewChild,
      Consumer<NodeId> onDeadChild) {
    this.onDeadChild = onDeadChild;
    this.position = position;
    this.slots = slots;
    this.ancestry = ancestry;
    this.handovers = handovers;
    this.onNewChild = onNewChild;
    context = position.context;
    timings = position.timings;
  }

  void onReport(Contact from, Report report) {
    int tree = report.tree();
    Slot child = slots.find(tree, from.id());
    if (child == null) {
      context.messenger().send(from, new Handover(tree, true, Place.ABROAD, List.of(), Urge.MOVE));
      return;
    }
    boolean isNew = child.state() == Slot.State.OFFERED;
    Slot adopted = child.adopts();
    slots.onReport(child, new Claim(from, tree, report.summary(), report.terms()));
    context.messenger().hold(from.id());
    if (adopted != null && isNew && slots.find(tree, adopted.peer().id()) == adopted) {
      handovers.ask(adopted, Urge.MOVE, List.of(from));
    }
    if (isNew) {
      onNewChild.accept(from);
    }
    // A relay without a parent of its own may lose data through no fault of its uplink.
    if (context.layout().carriesData(tree)
        && (position.isRoot() || position.liveParent(tree) != null)) {
      context.uplink().onLoss(from.id(), report.lossPercent() / 100.0);
    }
    Lineage lineage = ancestry.lineageFor(child);
    boolean isStale = lineage.checksum() != report.lineageChecksum();
    if (isStale || report.isUrgent()) {
      context.messenger().send(from, new Beat(tree, false, isStale ? lineage : null));
    }
  }

  void onLeave(Contact from, Leave leave) {
    Slot child = slots.find(leave.tree(), from.id());
    if (child != null) {
      slots.remove(child);
    }
  }

  /** One complaint has the child probed. A second, from another network, has it demoted. */
  void onComplaint(Contact from, Complaint complaint) {
    long nowNs = context.nowNs();
    Slot child = slots.find(complaint.tree(), complaint.accused());
    if (child == null || child.is(from.id())) {
      return;
    }
    Address network =
        from.address().scope() == Address.Scope.PUBLIC
            ? from.address().subscriber()
            : from.address();
    // One child at a time, so that false complaints cannot upset a whole tree.
    boolean mayDemote =
        !child.isMirror
            && slots.on(child.tree).stream()
                .noneMatch(other -> other != child && other.reputation.isDemoted(nowNs));
    child.reputation.onComplaint(network, mayDemote, nowNs);
    if (child.isSound() && nowNs - child.sinceNs() > timings.reportNs()) {
      probe(child);
    }
  }

  void tick() {
    position.budget.claim(slots.load());
    // What took two parents at once has probably taken children too, whose slots orphans now need.
    boolean callsRoll =
        context.nowNs() - rollCallNs > timings.patienceNs() && position.lostParents() >= 2;
    rollCallNs = callsRoll ? context.nowNs() : rollCallNs;
    for (Slot child : slots.all()) {
      if (child.isInDoubt()) {
        followUp(child);
      } else if (child.state() == Slot.State.QUEUED) {
        if (context.nowNs() - child.acceptedNs > timings.trialNs()) {
          handovers.drop(child, List.of());
        }
      } else if (child.state() == Slot.State.OFFERED) {
        if (child.isOverdue(context.nowNs())) {
          slots.remove(child);
        }
      } else if (callsRoll || child.isOverdue(context.nowNs())) {
        probe(child);
      } else if (child.state() == Slot.State.LEAVING
          && context.nowNs() - child.sinceNs() >= timings.moveNs()) {
        slots.stay(child);
      }
    }
  }

  private void followUp(Slot child) {
    long nowNs = context.nowNs();
    long rttNs = context.messenger().rttNs(child.peer().id());
    // While repairs queue, the upload is not spent on a child that is probably dead.
    if (child.state() == Slot.State.PROBED
        && (child.probes() > 1 || nowNs - child.sinceNs() > 2 * rttNs)
        && context.uplink().pacer().backlogNs(Priority.REPAIR) > timings.queueingNs() / 5) {
      slots.pause(child);
    }
    if (nowNs - child.sinceNs() < timings.probeNs(rttNs)) {
      return;
    }
    if (child.probes() >= (child.reputation.isAccused(nowNs) ? PROBES / 2 : PROBES)) {
      context.trace(() -> "gives up " + Words.of(child) + " for dead");
      slots.remove(child);
      onDeadChild.accept(child.peer().id());
    } else {
      probe(child);
    }
  }

  private void probe(Slot child) {
    slots.onProbe(child);
    context.messenger().send(child.peer(), new Beat(child.tree, true, null));
  }
}
