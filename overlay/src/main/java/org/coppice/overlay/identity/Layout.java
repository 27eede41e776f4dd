package org.coppice.overlay.identity;

import org.coppice.overlay.time.Nanos;

/**
 * How a broadcast is carried.
 *
 * @param trees all trees; data trees are numbered first, from 0
 * @param spareTrees those of them that carry digests only
 * @param latencyNs the deadline for a block, counted from the source's input
 */
public record Layout(int trees, int spareTrees, long latencyNs) {
  public static final int MAX_TREES = 16;
  public static final Layout DEFAULT = new Layout(9, 1, Nanos.SECOND);

  /** Throws an {@link IllegalArgumentException} with a message fit to show. */
  public Layout {
    if (trees < 1 || trees > MAX_TREES) {
      throw new IllegalArgumentException("there must be 1 to " + MAX_TREES + " trees");
    }
    if (spareTrees < 0 || spareTrees >= trees) {
      throw new IllegalArgumentException(
          "there must be fewer spare trees than trees, so that one carries data");
    }
    checkLatency(latencyNs);
  }

  /** Throws the same for a latency alone. */
  public static void checkLatency(long latencyNs) {
    if (latencyNs < Nanos.millis(50) || latencyNs > Nanos.seconds(30)) {
      throw new IllegalArgumentException("the latency must be between 50ms and 30s");
    }
  }

  public int dataTrees() {
    return trees - spareTrees;
  }

  public boolean carriesData(int tree) {
    return tree < dataTrees();
  }

  /** How many data trees give a block: all but one, unless there is only one. */
  public int neededTrees() {
    return Math.max(1, dataTrees() - 1);
  }
}
