package org.coppice.overlay.time;

import static org.coppice.overlay.time.Timings.HEARTBEAT_NS;

/** Every wait of repair, from the heartbeat, a round trip and the channel's latency. */
public record RepairTimings(long latencyNs) {
  /** The least pause between two requests for a block. */
  public long shortestNs() {
    return HEARTBEAT_NS * 12 / 100;
  }

  /** One tree's fragments of a block come within this time of each other. */
  public long burstNs() {
    return Math.min(HEARTBEAT_NS / 5, latencyNs / 50);
  }

  /** A tree that has brought nothing new for this long has stalled. */
  public long stallNs() {
    return 2 * HEARTBEAT_NS;
  }

  /** How often a block that waits is looked at again. */
  public long recheckNs() {
    return HEARTBEAT_NS * 2 / 5;
  }

  /** Before its deadline, a late block is left this long for an answer and for asking again. */
  public long lastCallNs() {
    return HEARTBEAT_NS * 9 / 2;
  }

  /** With no digest from any tree for this long, the trees are silent. */
  public long silenceNs() {
    return 3 * HEARTBEAT_NS;
  }

  /** A queue of this length is a standing one. */
  public long standingQueueNs() {
    return HEARTBEAT_NS;
  }

  /** How long a helper may take to answer. */
  public long answerNs(long rttNs, boolean isBackfill) {
    return rttNs + rttNs / 4 + (isBackfill ? HEARTBEAT_NS * 5 / 2 : recheckNs());
  }

  /** The round trip that is assumed when there is nobody to ask. */
  public long guessedRttNs() {
    return HEARTBEAT_NS / 2;
  }

  /** How long what a helper or the trees did counts for or against them. */
  public long memoryNs() {
    return 20 * HEARTBEAT_NS;
  }

  /** How long a relay watches its color after a loss, and an advert is believed. */
  public long watchNs() {
    return 30 * HEARTBEAT_NS;
  }

  /** How often a relay that watches its color looks for lost fragments. */
  public long colorScanNs() {
    return HEARTBEAT_NS / 5;
  }

  /** How long a helper that refused a block that it has counts as busy. */
  public long busyNs() {
    return 5 * HEARTBEAT_NS;
  }

  /** The time between rounds of gossip while new blocks come. */
  public long roundNs() {
    return HEARTBEAT_NS;
  }

  /** A peer is not drawn for gossip twice within this time. */
  public long redrawNs() {
    return 10 * HEARTBEAT_NS;
  }

  /** An answer that cannot leave within this time is dropped. */
  public long answerLifeNs() {
    return 6 * HEARTBEAT_NS;
  }

  /**
   * With more than this waiting, an answer would meet the asker's retry, and be sent twice. Repairs
   * queue behind the stream, so they wait several times as long as this.
   */
  public long backlogNs() {
    return HEARTBEAT_NS / 5;
  }
}
