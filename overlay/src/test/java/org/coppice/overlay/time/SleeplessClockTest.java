package org.coppice.overlay.time;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SleeplessClockTest {
  private long monotonicMs;
  private long calendarMs = 1_800_000_000_000L;
  private long holdUpMs;
  private final SleeplessClock clock = new SleeplessClock(this::monotonicNs, () -> calendarMs);

  private long monotonicNs() {
    monotonicMs += holdUpMs;
    calendarMs += holdUpMs;
    holdUpMs = 0;
    return Nanos.millis(monotonicMs);
  }

  private long readAfter(long awakeMs, long calendarLeapMs) {
    monotonicMs += awakeMs;
    calendarMs += awakeMs + calendarLeapMs;
    return clock.read() / Nanos.MILLISECOND;
  }

  @Test
  void itRunsOnThroughASleep() {
    assertThat(readAfter(100, 0)).isEqualTo(100);
    assertThat(readAfter(100, 60_000)).isEqualTo(60_200);
    assertThat(readAfter(100, 0)).isEqualTo(60_300);
  }

  @Test
  void itNeverFollowsTheCalendarBackAndStillSeesTheNextSleep() {
    assertThat(readAfter(100, -3_600_000)).isEqualTo(100);
    assertThat(readAfter(100, 5_000)).isEqualTo(5_200);
  }

  @Test
  void aSmallCorrectionOrAStalledThreadIsNoSleep() {
    assertThat(readAfter(100, 500)).isEqualTo(100);
    holdUpMs = 10_000;
    assertThat(readAfter(0, 0)).isEqualTo(10_100);
    assertThat(readAfter(100, 0)).isEqualTo(10_200);
  }
}
