package org.coppice.simulator.net;

import org.coppice.overlay.time.Nanos;

/**
 * One direction of a line: a fixed rate behind a first-in, first-out queue that drops at its tail.
 */
public final class OneWayLine {
  static final long DROPPED = -1;

  /** As deep as a home modem's. */
  private static final long QUEUE_NS = Nanos.millis(500);

  private final double nsPerByte;
  private long freeAtNs;

  OneWayLine(long bitsPerSecond) {
    nsPerByte = 8.0 * Nanos.SECOND / bitsPerSecond;
  }

  /** Returns when the last byte has left, or {@link #DROPPED}. */
  long enqueue(int bytes, long nowNs) {
    if (backlogNs(nowNs) > QUEUE_NS) {
      return DROPPED;
    }
    freeAtNs = Math.max(freeAtNs, nowNs) + (long) (bytes * nsPerByte);
    return freeAtNs;
  }

  /** How long a datagram sent now would wait. */
  public long backlogNs(long nowNs) {
    return Math.max(0, freeAtNs - nowNs);
  }
}
