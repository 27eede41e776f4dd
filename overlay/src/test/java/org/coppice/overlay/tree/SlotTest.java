package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;
import static org.coppice.overlay.tree.Stand.leaf;
import static org.coppice.overlay.tree.Stand.relay;

import org.coppice.overlay.tree.TreeMessage.Beat;
import org.coppice.overlay.tree.TreeMessage.Complaint;
import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Report;
import org.coppice.overlay.tree.TreeMessage.Urge;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SlotTest {
  private final Stand node = new Stand();
  private final SlotUpkeep upkeep =
      new SlotUpkeep(
          node.position,
          node.slots,
          new Ancestry(node.position, node.slots, node.room),
          node.handovers,
          child -> {},
          dead -> {});

  @BeforeEach
  void serveTheFirstTree() {
    node.attachToDataTrees(Stand.DATA_TREES);
    node.color.take(0);
  }

  @Test
  void anOfferThatIsNotConfirmedLapses() {
    Slot confirmed = node.offer(leaf(1, 0), null);
    node.offer(leaf(2, 0), null);
    node.run(3000, () -> tickWithReportFrom(confirmed));

    assertThat(node.slots.on(0)).containsExactly(confirmed);
    assertThat(confirmed.state()).isEqualTo(Slot.State.ACTIVE);
  }

  @Test
  void aSilentChildIsProbedAndKeptIfItAnswers() {
    Slot slot = node.feed(leaf(1, 0));
    node.run(2400, upkeep::tick);
    assertThat(slot.state()).isEqualTo(Slot.State.PROBED);
    assertThat(node.mail.sentTo(peer(1), Beat.class)).singleElement().matches(Beat::isUrgent);

    tickWithReportFrom(slot);
    assertThat(slot.state()).isEqualTo(Slot.State.ACTIVE);
  }

  @Test
  void aDeadChildsSlotComesFree() {
    int free = node.room.free(0);
    node.feed(leaf(1, 0));
    assertThat(node.room.free(0)).isEqualTo(free - 1);

    node.run(4000, upkeep::tick);
    assertThat(node.room.free(0)).isEqualTo(free);
  }

  @Test
  void aPausedChildGetsNoStreamUntilItReports() {
    Slot slot = node.feed(leaf(1, 0));
    node.slots.onProbe(slot);
    node.slots.pause(slot);
    assertThat(node.slots.addressesOn(0)).isEmpty();

    tickWithReportFrom(slot);
    assertThat(node.slots.addressesOn(0)).containsExactly(peer(1).address());
  }

  @Test
  void aChildWithNowhereToGoStaysAndIsLeftInPeace() {
    Slot slot = node.feed(leaf(1, 0));
    node.handovers.ask(slot, Urge.MOVE);
    node.run(1000, () -> tickWithReportFrom(slot));
    assertThat(slot.state()).isEqualTo(Slot.State.LEAVING);

    node.run(600, () -> tickWithReportFrom(slot));
    assertThat(slot.state()).isEqualTo(Slot.State.ACTIVE);
    assertThat(slot.mayBeAskedToMove(node.timers.nowNs())).isFalse();
  }

  @Test
  void aQueuedSlotFlowsOnceTheAdoptedChildHasLeft() {
    Slot heir = node.offer(relay(2, 0, 6), node.feed(leaf(1, 0)));
    node.slots.queue(heir);
    assertThat(node.slots.addressesOn(0)).containsExactly(peer(1).address());

    upkeep.onLeave(peer(1), new Leave(0));
    assertThat(node.slots.addressesOn(0)).containsExactly(peer(2).address());
  }

  @Test
  void aQueuedSlotIsTakenBackIfTheAdoptedChildStays() {
    Slot stayer = node.feed(leaf(1, 0));
    node.slots.queue(node.offer(relay(2, 0, 6), stayer));
    node.run(1000, upkeep::tick);

    assertThat(node.slots.on(0)).containsExactly(stayer);
    assertThat(node.mail.sentTo(peer(2), Handover.class))
        .singleElement()
        .matches(Handover::isFinal);
  }

  @Test
  void onlyALaterComplaintFromAnotherNetworkDemotesAChild() {
    Slot slot = node.feed(relay(1, 0, 6));
    Complaint complaint = new Complaint(0, peer(1).id());
    upkeep.onComplaint(peer(7), complaint);
    upkeep.onComplaint(peer(8), complaint);
    node.run(1500);
    upkeep.onComplaint(peer(7), complaint);
    tickWithReportFrom(slot);
    assertThat(slot.takesJoiners(node.timers.nowNs())).isTrue();

    node.run(1500);
    upkeep.onComplaint(peer(8), complaint);
    tickWithReportFrom(slot);
    assertThat(slot.takesJoiners(node.timers.nowNs())).isFalse();
  }

  private void tickWithReportFrom(Slot slot) {
    upkeep.onReport(
        slot.peer(), new Report(0, false, 0, 0, 0, slot.summary(), slot.claim().terms()));
    upkeep.tick();
  }
}
