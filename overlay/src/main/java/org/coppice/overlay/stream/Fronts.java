package org.coppice.overlay.stream;

import java.util.stream.Stream;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.RepairTimings;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * How far each tree has come. A tree brings blocks in order, so what lies beyond its front is late,
 * while what it has passed is lost.
 */
public final class Fronts {
  /** What is to be expected of one tree, for one block. */
  public enum Outlook {
    /** It flows, and has yet to reach the block or to finish with it. */
    COMING,
    /** It has sent all that it will of the block. */
    PASSED,
    /** It has stopped short of the block, or this node is not on it. */
    STALLED
  }

  private static final class Front {
    int block;
    @Nullable NodeId sender;
    long movedNs = Nanos.LONG_AGO;
    long digestNs = Nanos.LONG_AGO;
  }

  private final RepairTimings timings;
  private final Front[] fronts;
  private long movedNs = Nanos.LONG_AGO;

  public Fronts(Layout layout) {
    timings = new RepairTimings(layout.latencyNs());
    fronts = Stream.generate(Front::new).limit(layout.trees()).toArray(Front[]::new);
  }

  /** A part of a block came down a tree. */
  public void onArrival(int tree, int block, NodeId from, long nowNs) {
    Front front = fronts[tree];
    if (block - front.block >= 0 || nowNs - front.movedNs > timings.stallNs()) {
      front.block = block;
      front.sender = from;
      front.movedNs = nowNs;
      movedNs = nowNs;
    }
  }

  public void onDigest(int tree, int block, NodeId from, long nowNs) {
    onArrival(tree, block, from, nowNs);
    fronts[tree].digestNs = nowNs;
  }

  public Outlook outlook(int tree, int block, long nowNs) {
    Front front = fronts[tree];
    int behind = block - front.block;
    long stillNs = nowNs - front.movedNs;
    if (front.sender != null && (behind < 0 || (behind == 0 && stillNs >= timings.burstNs()))) {
      return Outlook.PASSED;
    }
    return stillNs > timings.stallNs() ? Outlook.STALLED : Outlook.COMING;
  }

  /** Whether a tree that brings digests has yet to bring this block's. */
  public boolean isDigestComing(int block, long nowNs) {
    for (int tree = 0; tree < fronts.length; tree++) {
      if (nowNs - fronts[tree].digestNs <= timings.stallNs()
          && outlook(tree, block, nowNs) == Outlook.COMING) {
        return true;
      }
    }
    return false;
  }

  /** Who last moved the tree's front. */
  public @Nullable NodeId sender(int tree) {
    return fronts[tree].sender;
  }

  /** When the tree last brought something new. */
  public long movedNs(int tree) {
    return fronts[tree].movedNs;
  }

  /** When any tree last brought something new. */
  public long movedNs() {
    return movedNs;
  }
}
