package org.coppice.overlay.time;

import static org.coppice.overlay.time.Timings.HEARTBEAT_NS;

/** Every wait of repair, from the heartbeat, a round trip and the channel's latency. */
public record RepairTimings(long latencyNs) {
  /** One tree's fragments of a block come within this time of each other. */
  public long burstNs() {
    return Math.min(HEARTBEAT_NS / 5, latencyNs / 50);
  }

  /** A tree that has brought nothing new for this long has stalled. */
  public long stallNs() {
    return 2 * HEARTBEAT_NS;
  }

  /** With less than this left to its deadline, a block's losses are asked for as they show. */
  public long pressingNs() {
    return latencyNs * 6 / 10;
  }

  /** With less than this left to its deadline, a block no longer waits for slow trees. */
  public long lastCallNs() {
    return latencyNs * 3 / 10;
  }

  /** Gossip goes on for this long after the last sign of trouble. */
  public long troubleNs() {
    return 3 * HEARTBEAT_NS;
  }

  /** A queue of this length is a standing one. */
  public long standingQueueNs() {
    return HEARTBEAT_NS;
  }

  /** How long a helper may take to answer. */
  public long answerNs(long rttNs, boolean isBackfill) {
    return rttNs + rttNs / 4 + (isBackfill ? HEARTBEAT_NS * 5 / 2 : HEARTBEAT_NS * 2 / 5);
  }

  /**
   * When to ask again for a live block. It waits for the answer if that leaves time for the other
   * tries, and else spreads them over the time in which an answer could still come.
   */
  public long retryNs(long rttNs, long leftNs, int moreTries) {
    long shortestNs = HEARTBEAT_NS / 25;
    long promptNs = rttNs + rttNs / 16 + shortestNs;
    long usableNs = leftNs - promptNs;
    if (usableNs < 0 || moreTries <= 0) {
      return answerNs(rttNs, false);
    }
    return usableNs >= promptNs + (moreTries - 1) * shortestNs
        ? Math.max(promptNs, Math.min(answerNs(rttNs, false), usableNs / 2))
        : Math.max(shortestNs, usableNs / moreTries);
  }

  /** The pause after a refusal, when so many tries for the block have failed before it. */
  public long pauseNs(int failures) {
    return backOffNs(HEARTBEAT_NS / 20, failures, longestPauseNs());
  }

  public long longestPauseNs() {
    return HEARTBEAT_NS * 2 / 5;
  }

  /** What each doubt about a helper adds to its round trip, when helpers are compared. */
  public long doubtNs() {
    return HEARTBEAT_NS;
  }

  /** How long what a helper or the trees did counts for or against them. */
  public long memoryNs() {
    return 20 * HEARTBEAT_NS;
  }

  /** How long an advert is believed, or its sender distrusted. */
  public long advertNs() {
    return 30 * HEARTBEAT_NS;
  }

  /** How long a helper that refused a block that it has counts as busy. */
  public long busyNs() {
    return 5 * HEARTBEAT_NS;
  }

  /** The time to the next round of gossip, after so many that brought no new block. */
  public long roundNs(int idleRounds) {
    return backOffNs(HEARTBEAT_NS, idleRounds / 6, memoryNs());
  }

  /** A peer is not drawn for gossip twice within this time. */
  public long redrawNs() {
    return 10 * HEARTBEAT_NS;
  }

  /** An answer that cannot leave within this time is dropped. */
  public long answerLifeNs() {
    return 6 * HEARTBEAT_NS;
  }

  /** An answer that would wait longer than this would meet the asker's retry, and be sent twice. */
  public long repairWaitNs() {
    return HEARTBEAT_NS * 3 / 2;
  }

  /** The longest queue of old blocks for late joiners. */
  public long backfillQueueNs() {
    return HEARTBEAT_NS * 3 / 5;
  }

  private static long backOffNs(long firstNs, int doublings, long longestNs) {
    return Math.min(longestNs, firstNs << Math.min(doublings, 16));
  }
}
