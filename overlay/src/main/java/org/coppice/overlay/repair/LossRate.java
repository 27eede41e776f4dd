package org.coppice.overlay.repair;

import org.coppice.overlay.stream.Block;
import org.coppice.overlay.stream.Digest;
import org.coppice.overlay.stream.Fronts;
import org.coppice.overlay.stream.Fronts.Outlook;

/**
 * The share of fragments that flowing trees lose. It follows a change within a few blocks, and a
 * tree that is only slow does not count.
 */
final class LossRate {
  private static final double GAIN = 0.15;

  /** One block may have met an outage or a change of parent, so it counts for no more than this. */
  private static final double WORST_SAMPLE = 0.4;

  private final Fronts fronts;
  private final int dataTrees;
  private double share;

  LossRate(Fronts fronts, int dataTrees) {
    this.fronts = fronts;
    this.dataTrees = dataTrees;
  }

  double share() {
    return share;
  }

  void sample(Block block, long nowNs) {
    Digest digest = block.digest();
    int sent = 0;
    int lost = 0;
    for (int index = 0; digest != null && index < digest.shape().total(); index++) {
      if (fronts.outlook(index % dataTrees, block.number(), nowNs) == Outlook.PASSED) {
        sent++;
        lost += block.cameByTree(index) ? 0 : 1;
      }
    }
    if (sent > 0 && !block.isBackfill()) {
      share += GAIN * (Math.min(WORST_SAMPLE, (double) lost / sent) - share);
    }
  }
}
