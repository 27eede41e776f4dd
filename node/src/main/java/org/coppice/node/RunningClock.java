package org.coppice.node;

import org.coppice.overlay.time.SleeplessClock;

/** The process's monotonic clock, which runs on while the computer sleeps. */
public final class RunningClock {
  private static final SleeplessClock SYSTEM =
      new SleeplessClock(System::nanoTime, System::currentTimeMillis);

  private RunningClock() {}

  /** Nanoseconds from an origin that the whole process shares. Any thread may ask. */
  public static synchronized long nowNs() {
    return SYSTEM.read();
  }
}
