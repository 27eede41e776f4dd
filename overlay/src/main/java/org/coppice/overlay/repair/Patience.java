package org.coppice.overlay.repair;

import org.coppice.overlay.time.RepairTimings;
import org.coppice.overlay.time.Smoothed;

/** Learns how long the trees take over a block, and so says when one is overdue. */
final class Patience {
  enum State {
    /** The trees have lately made blocks whole on their own. */
    ENOUGH,
    /** They bring something, but every block has needed repair. */
    SHORT,
    /** Not even digests come. */
    SILENT
  }

  private final RepairTimings timings;

  /** How long the slowest needed tree runs behind the fastest. */
  private final Smoothed spread;

  private long wholeByTreesNs;
  private boolean isSilent;

  Patience(RepairTimings timings) {
    this.timings = timings;
    spread = new Smoothed(0.1, (double) timings.roundNs());
  }

  void onTick(long heardFromTreesNs, long nowNs) {
    isSilent = nowNs - heardFromTreesNs > timings.silenceNs();
  }

  void onWholeByTrees(long afterNs, long nowNs) {
    spread.add((double) afterNs);
    wholeByTreesNs = nowNs;
  }

  boolean isSilent() {
    return isSilent;
  }

  State state(long atNs) {
    return isSilent
        ? State.SILENT
        : atNs - wholeByTreesNs > timings.memoryNs() ? State.SHORT : State.ENOUGH;
  }

  /**
   * Waits as long as the trees usually take, and while parts still come; but only a quarter of the
   * time left.
   */
  long overdueNs(long noticedNs, long progressNs, long dueNs) {
    State state = state(noticedNs);
    if (state == State.SILENT) {
      return noticedNs;
    }
    long usualNs = (long) spread.high();
    if (state == State.SHORT) {
      usualNs = Math.min(usualNs, timings.roundNs());
    }
    return Math.min(
        Math.max(noticedNs + usualNs, progressNs + timings.shortestNs()),
        noticedNs + (dueNs - noticedNs) / 4);
  }
}
