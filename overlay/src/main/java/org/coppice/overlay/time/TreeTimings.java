package org.coppice.overlay.time;

/** The trees' part of the {@link Timings}. Most waits are so many heartbeats. */
public record TreeTimings(long latencyNs) {
  private static long beats(double count) {
    return Math.round(count * Timings.HEARTBEAT_NS);
  }

  // Judging a parent.

  /** Two missed heartbeats: the parent is asked for a sign of life. */
  public long quietNs() {
    return beats(2);
  }

  /** Quiet, and then time for one unanswered request, or three to five where datagrams get lost. */
  public long deadNs(long rttNs, double quality) {
    return quietNs() + rttNs + beats(quality > 0.99 ? 0.5 : quality > 0.88 ? 2.5 : 4.5);
  }

  /** A parent that answers and sends nothing for this long, while others do, withholds. */
  public long withholdingNs() {
    return beats(9);
  }

  /**
   * With every tree silent, parents that answer are left late, and one after another. In a crowd
   * they are many different nodes, so the source has stopped, and the trees are worth keeping.
   */
  public long starvedNs(int tree, boolean isInCrowd) {
    return beats((isInCrowd ? 120 : 40) + 6 * tree);
  }

  /** A pulse that stands still for this long shows a break above. */
  public long cutOffNs() {
    return beats(2.5);
  }

  /** A node that has heard of no new block for this long has no stream to give. */
  public long unfedNs() {
    return beats(6);
  }

  // Keeping a slot.

  public long reportNs() {
    return beats(10);
  }

  /** The least time between two reports. */
  public long promptNs() {
    return beats(1);
  }

  /** Two reports have been missed. */
  public long overdueNs() {
    return 2 * reportNs() + beats(3);
  }

  public long probeNs(long rttNs) {
    return beats(1.5) + rttNs / 4;
  }

  /** How long a child has to confirm a slot, or to find another. */
  public long moveNs() {
    return beats(15);
  }

  /** How long a fault is held against a peer. */
  public long grudgeNs() {
    return 20 * reportNs();
  }

  // Finding a parent.

  /** When to ask a linked peer again, after so many unanswered Joins. */
  public long answerNs(long rttNs, int sends) {
    return rttNs + rttNs / 2 + sends * beats(0.5);
  }

  /** A handshake and an answer with a stranger, by its closeness. */
  public long strangerNs(int closeness) {
    return beats(closeness == 2 ? 1.2 : closeness == 1 ? 1.6 : 4.2);
  }

  /** The same with a page at either end, whose WebRTC connection must be opened first. */
  public long strangePageNs(int closeness) {
    return beats(3) + 2 * strangerNs(closeness);
  }

  /** How long a newcomer looks for a free slot nearby before any will do. */
  public long narrowNs() {
    return beats(8);
  }

  /** Time for the pulse of an offered slot to pass this node's own. */
  public long trialNs() {
    return beats(7);
  }

  /** The first wait between searches. */
  public long retryNs() {
    return beats(2.5);
  }

  /** The longest wait between searches for a tree that a viewer cannot do without. */
  public long urgentRetryNs() {
    return beats(7);
  }

  /** The longest wait between searches for anything else. */
  public long idleRetryNs() {
    return 8 * reportNs();
  }

  /** How long a newcomer looks before it says that the channel is full. */
  public long patienceNs() {
    return beats(35);
  }

  // Protecting an uplink.

  /** Answers that queue for this long show a crowd. */
  public long busyNs() {
    return beats(0.8);
  }

  /** A stream that queues for this long shows too many children. */
  public long queueingNs() {
    return beats(0.5);
  }
}
