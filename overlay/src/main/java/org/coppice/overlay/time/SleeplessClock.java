package org.coppice.overlay.time;

import java.util.function.LongSupplier;

/**
 * A monotonic clock that runs on while the computer sleeps. A system's own stands still then on
 * Linux and macOS, so that on waking old links and pictures would pass for fresh. Only the calendar
 * shows the sleep. Setting it forward looks the same, and costs a moment of the stream.
 */
public final class SleeplessClock {
  /** A smaller step may be a correction of the calendar, and does no harm as a sleep. */
  private static final long LEAST_SLEEP_NS = Nanos.seconds(2);

  private final LongSupplier monotonicNs;
  private final LongSupplier calendarMs;
  private long sleptNs;

  /** The calendar less this clock, while neither leaps. */
  private long leadNs;

  public SleeplessClock(LongSupplier monotonicNs, LongSupplier calendarMs) {
    this.monotonicNs = monotonicNs;
    this.calendarMs = calendarMs;
    long nowNs = monotonicNs.getAsLong();
    leadNs = Nanos.millis(calendarMs.getAsLong()) - nowNs;
  }

  public long read() {
    // In this order, a thread that is held up between the two sees no sleep.
    long calendarNs = Nanos.millis(calendarMs.getAsLong());
    long nowNs = monotonicNs.getAsLong() + sleptNs;
    long leapNs = calendarNs - nowNs - leadNs;
    if (leapNs >= LEAST_SLEEP_NS) {
      sleptNs += leapNs;
      return nowNs + leapNs;
    }
    if (leapNs <= -LEAST_SLEEP_NS) {
      // The calendar was set back, unless this thread was just held up.
      leadNs = Math.min(leadNs, Nanos.millis(calendarMs.getAsLong()) - nowNs);
    }
    return nowNs;
  }
}
