package org.coppice.overlay.pace;

import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * Measures the line from one peer's answers to a run of pings. While the modem's queue grows, the
 * line is never idle, so the bytes sent between two pings left in the time between their answers.
 */
public final class QueueGrowth {
  /** Less than this may be a path's jitter. */
  private static final long STEP_NS = Nanos.millis(8);

  private static final long ENOUGH_NS = Nanos.millis(80);
  private static final int ENOUGH_STEPS = 2;

  private record Ping(long sentBytes, long answeredNs, long rttNs) {}

  private @Nullable Ping last;

  /** The first ping that found a queue, in a run of which each found a longer one. */
  private @Nullable Ping first;

  private int steps;

  /**
   * Takes the answer to a ping that left after {@code sentBytes} in all. Returns the line's bit/s,
   * or 0 while the queue has not grown steadily enough to tell.
   */
  public long onAnswer(long sentBytes, long sentNs, long nowNs) {
    Ping ping = new Ping(sentBytes, nowNs, nowNs - sentNs);
    boolean hasGrown = last != null && ping.rttNs() > last.rttNs() + STEP_NS;
    last = ping;
    if (!hasGrown || first == null) {
      first = hasGrown ? ping : null;
      steps = 0;
      return 0;
    }
    if (++steps < ENOUGH_STEPS || ping.rttNs() - first.rttNs() < ENOUGH_NS) {
      return 0;
    }
    return 8 * (sentBytes - first.sentBytes()) * Nanos.SECOND / (nowNs - first.answeredNs());
  }
}
