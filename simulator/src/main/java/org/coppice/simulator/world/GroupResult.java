package org.coppice.simulator.world;

import java.util.function.Predicate;
import org.HdrHistogram.Histogram;
import org.coppice.overlay.time.Nanos;

/** How a group of viewers fared with the blocks that were published in a span of time. */
public final class GroupResult {
  static final int MISSED = -1;

  private final Predicate<Peer> group;
  private final long fromNs;
  private final Histogram delaysMs = new Histogram(3);
  private long untilNs = Nanos.NEVER;
  private long missed;
  private long owed;
  private long served;

  GroupResult(Predicate<Peer> group, long fromNs) {
    this.group = group;
    this.fromNs = fromNs;
  }

  /** Leaves out blocks that are published from this time on. */
  public GroupResult until(long timeNs) {
    untilNs = Math.min(untilNs, timeNs);
    return this;
  }

  /** The share of due blocks that were whole by the deadline; NaN if none was due. */
  public double continuity() {
    return (double) delaysMs.getTotalCount() / due();
  }

  /**
   * The share of owed blocks that were whole by the deadline; NaN if none was owed. Unlike
   * continuity, it counts viewers that wait or are turned away.
   */
  public double served() {
    return (double) served / owed;
  }

  public long unserved() {
    return owed - served;
  }

  public long missed() {
    return missed;
  }

  /** A quantile of the delay from input to output. A missed block counts as infinitely late. */
  public double delaySeconds(double quantile) {
    if (due() == 0) {
      return Double.NaN;
    }
    return quantile > continuity()
        ? Double.POSITIVE_INFINITY
        : delaysMs.getValueAtPercentile(100 * quantile / continuity()) / 1e3;
  }

  private long due() {
    return delaysMs.getTotalCount() + missed;
  }

  boolean endedBefore(long timeNs) {
    return untilNs <= timeNs;
  }

  void enterOwed(Peer peer, long publishedNs, boolean isWhole) {
    if (publishedNs >= fromNs && group.test(peer)) {
      owed++;
      served += isWhole ? 1 : 0;
    }
  }

  void enter(Peer peer, long publishedNs, int delayMs) {
    if (publishedNs < fromNs || !group.test(peer)) {
      return;
    }
    if (delayMs == MISSED) {
      missed++;
    } else {
      delaysMs.recordValue(delayMs);
    }
  }
}
