package org.coppice.overlay.pace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.Test;

class QueueGrowthTest {
  private static final long PING_NS = Nanos.millis(50);
  private static final long PATH_NS = Nanos.millis(40);

  private final QueueGrowth growth = new QueueGrowth();

  @Test
  void aGrowingQueueGivesTheLinesRate() {
    assertThat(measure(8_000_000, 3_000_000)).isCloseTo(3_000_000, withinPercentage(1));
  }

  @Test
  void aLineThatKeepsUpGivesNone() {
    assertThat(measure(8_000_000, 20_000_000)).isZero();
  }

  @Test
  void jitterGivesNone() {
    for (int ping = 0; ping < 40; ping++) {
      long rttNs = PATH_NS + ping % 2 * Nanos.millis(200);
      assertThat(growth.onAnswer(50_000L * ping, ping * PING_NS, ping * PING_NS + rttNs)).isZero();
    }
  }

  private long measure(long offered, long line) {
    for (int ping = 0; ping < 20; ping++) {
      long sentNs = ping * PING_NS;
      long bytes = offered * sentNs / Nanos.SECOND / 8;
      long leftNs = Math.max(sentNs, 8 * bytes * Nanos.SECOND / line);
      long measured = growth.onAnswer(bytes, sentNs, leftNs + PATH_NS);
      if (measured > 0) {
        return measured;
      }
    }
    return 0;
  }
}
