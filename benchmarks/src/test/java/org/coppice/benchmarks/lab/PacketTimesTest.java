package org.coppice.benchmarks.lab;

import static org.assertj.core.api.Assertions.assertThat;

import org.coppice.benchmarks.lab.PacketTimes.Delays;
import org.junit.jupiter.api.Test;

class PacketTimesTest {
  @Test
  void aLostPacketCountsAsLateAndADuplicateChangesNothing() {
    PacketTimes timeline = new PacketTimes();
    timeline.onInput(2000, 0);
    timeline.onInput(4, 1_000_000);
    timeline.onOutput(2000, 3_000_000);
    timeline.onOutput(2001, 4_000_000);
    timeline.onOutput(2003, 9_000_000);
    timeline.onOutput(2000, 50_000_000);

    Delays delays = timeline.between(1, 2_000_000);

    assertThat(delays.packets()).isEqualTo(4);
    assertThat(delays.lost()).isEqualTo(1);
    assertThat(delays.laterThan(3_000_000)).isEqualTo(2);
    assertThat(delays.percentileMs(50)).isEqualTo(3);
    assertThat(delays.percentileMs(99)).isInfinite();
  }
}
