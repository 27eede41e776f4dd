package org.coppice.overlay.time;

/** The least sample of the last one to two periods, so that it follows drift and new routes. */
public final class WindowedMin {
  private final long periodNs;
  private long startNs = Nanos.LONG_AGO;
  private long current = Long.MAX_VALUE;
  private long previous = Long.MAX_VALUE;

  public WindowedMin(long periodNs) {
    this.periodNs = periodNs;
  }

  public void add(long sample, long nowNs) {
    if (nowNs - startNs >= periodNs) {
      startNs = nowNs;
      previous = current;
      current = sample;
    }
    current = Math.min(current, sample);
  }

  /** Forgets every sample but this one. */
  public void restart(long sample, long nowNs) {
    startNs = nowNs;
    current = sample;
    previous = sample;
  }

  /** {@link Long#MAX_VALUE} before the first sample. */
  public long min() {
    return Math.min(current, previous);
  }
}
