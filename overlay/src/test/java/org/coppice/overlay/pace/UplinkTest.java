package org.coppice.overlay.pace;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.Golden;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Priority;
import org.junit.jupiter.api.Test;

class UplinkTest {
  private static final Address PEER = Golden.SWISS.address();

  private final Timers timers = new Timers(0);
  private final List<byte[]> sent = new ArrayList<>();
  private final Pacer pacer =
      new Pacer(20_000_000, (to, datagram) -> sent.add(datagram), timers, new Drops());
  private final Uplink uplink = new Uplink(20_000_000, pacer, timers);

  @Test
  void aFloodOfEveryOtherKindLeavesTheStreamItsShare() {
    for (int ms = 0; ms < 2000; ms++) {
      for (Priority priority : Priority.values()) {
        offer(priority, priority == Priority.STREAM ? 2 : 4);
      }
      advance(1);
    }

    Map<Priority, Long> bytes = pacer.sentBytes();
    assertThat(bytes.get(Priority.STREAM)).isGreaterThan(3_900_000);
    assertThat(bytes.get(Priority.CONTROL)).isGreaterThan(500_000);
    assertThat(bytes.get(Priority.GOSSIP)).isLessThan(50_000);
    assertThat(8 * 1000L * sent.size()).isLessThanOrEqualTo(2 * 20_000_000);
  }

  @Test
  void queueingWithLossBacksOffAndCalmProbesBackUp() {
    run(4, 200, 0.5, 1);
    assertThat(uplink.usable()).isLessThan(4_000_000);
    long backedOff = uplink.usable();

    run(2, 0, 0, 1);
    assertThat(uplink.usable()).as("while it holds").isEqualTo(backedOff);
    run(3, 0, 0, 1);
    assertThat(uplink.usable()).isBetween(backedOff + 1, 2 * backedOff);
    run(120, 0, 0, 1);
    assertThat(uplink.usable()).isEqualTo(20_000_000);
  }

  @Test
  void refusedRepairsTakeSlotsAwayUntilTheyStopButDropNobody() {
    Uplink.Share share = uplink.newShare();
    long budget = share.budget();
    long ceiling = share.ceiling();
    for (int tenth = 0; tenth < 100; tenth++) {
      uplink.onRepairRefused();
      advance(100);
    }
    assertThat(share.budget()).isBetween(budget * 2 / 3, budget * 3 / 4);
    assertThat(share.comfort()).isLessThan(budget);
    assertThat(share.ceiling()).isEqualTo(ceiling);
    for (int second = 0; second < 40; second++) {
      advance(1000);
    }
    assertThat(share.budget()).isEqualTo(budget);
  }

  @Test
  void aStreamThatQueuesForLongerThanAKeyframeTakesSlotsAwayUntilItDrains() {
    Uplink.Share share = uplink.newShare();
    long sustainable = share.sustainable();
    for (int ms = 0; ms < 4000; ms++) {
      offer(Priority.STREAM, ms % 2 + 2);
      offer(Priority.CONTROL, ms % 2);
      advance(1);
      if (ms == 1200) {
        assertThat(share.sustainable()).isEqualTo(sustainable);
      }
    }
    assertThat(share.sustainable()).isLessThan(sustainable * 96 / 100);

    for (int tenth = 0; tenth < 300; tenth++) {
      advance(100);
    }
    assertThat(share.sustainable()).isEqualTo(sustainable);
  }

  @Test
  void aStarvedProcessIsNoFullUplink() {
    run(10, 200, 0, 190);

    assertThat(uplink.usable()).isEqualTo(20_000_000);
  }

  /**
   * Sends 8 Mbit/s to three children who all report this delay and loss, waking every {@code
   * stepMs}.
   */
  private void run(int seconds, int delayMs, double loss, int stepMs) {
    uplink.newShare().set(8_000_000, 0);
    timers.every(0, Nanos.millis(50), () -> {});
    for (int ms = 0; ms < 1000 * seconds; ms += stepMs) {
      offer(Priority.STREAM, stepMs);
      uplink.onDelay(Nanos.millis(delayMs), ms % 3);
      uplink.onLoss(new NodeId(0, ms % 3), loss);
      advance(stepMs);
    }
  }

  private void offer(Priority priority, int datagrams) {
    for (int i = 0; i < datagrams; i++) {
      pacer.send(PEER, new byte[972], priority, Nanos.SECOND);
    }
  }

  private void advance(int ms) {
    timers.setNow(timers.nowNs() + Nanos.millis(ms));
    timers.runDue();
    pacer.flush();
  }
}
