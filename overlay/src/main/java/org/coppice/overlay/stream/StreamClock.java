package org.coppice.overlay.stream;

import java.util.function.LongSupplier;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Smoothed;
import org.coppice.overlay.time.WindowedMin;
import org.jspecify.annotations.Nullable;

/**
 * Maps the source's clock to this node's, and keeps this node's deadline.
 *
 * <p>No block arrives before it was closed, so the least of "arrival minus closing time" is the
 * offset between the clocks plus the fastest path's delay. That delay is known from round trips.
 *
 * <p>When that figure leaps, either this node has been stalled and reads old blocks from its
 * socket, or a clock has leapt: the source's stood still while it slept. Old blocks come in a burst
 * that soon catches up. If they keep coming as late, the offset is taken afresh.
 */
public final class StreamClock {
  private static final long MAX_EXTRA_NS = Nanos.seconds(5);

  /** No queue grows by this much from one block to the next. */
  private static final long LEAP_NS = Nanos.SECOND;

  /** A socket's backlog is read well within this. */
  private static final long CATCH_UP_NS = Nanos.millis(250);

  /** Since when blocks have come late by a leap, and the least offset among them. */
  private record Leap(long sinceNs, long offsetNs) {}

  private final long latencyNs;
  private final LongSupplier pathDelayNs;
  private final WindowedMin offset = new WindowedMin(Nanos.seconds(10));
  private final Smoothed treeAge = new Smoothed(0.1, 0);
  private @Nullable Leap leap;
  private long lastClosedMs;
  private long lastOffsetNs;
  private boolean isSet;

  StreamClock(long latencyNs, LongSupplier pathDelayNs) {
    this.latencyNs = latencyNs;
    this.pathDelayNs = pathDelayNs;
  }

  /** Takes a checked digest, and returns the source's clock at the block's first byte. */
  long onDigest(Digest.Header header, boolean isNewest, long nowNs) {
    long closedMs =
        isSet ? lastClosedMs + (header.closedMs() - (int) lastClosedMs) : header.closedMs();
    if (isNewest) {
      onOffset(nowNs - Nanos.millis(closedMs), nowNs);
      isSet = true;
      lastClosedMs = closedMs;
    }
    return Nanos.millis(closedMs - header.spanMs());
  }

  private void onOffset(long offsetNs, long nowNs) {
    if (isSet && offsetNs - lastOffsetNs > LEAP_NS) {
      leap = new Leap(nowNs, offsetNs);
    } else if (leap != null && offsetNs - offset.min() < LEAP_NS / 2) {
      leap = null;
    } else if (leap != null) {
      leap = new Leap(leap.sinceNs(), Math.min(leap.offsetNs(), offsetNs));
      if (nowNs - leap.sinceNs() >= CATCH_UP_NS) {
        offset.restart(leap.offsetNs(), nowNs);
        leap = null;
      }
    }
    lastOffsetNs = offsetNs;
    if (leap == null) {
      offset.add(offsetNs, nowNs);
    }
  }

  long lagNs() {
    return isSet ? lastOffsetNs - offset.min() : 0;
  }

  /** Whether the block is too old to pass for live, though it may be whole. */
  boolean isBygone(Block block, long nowNs) {
    return ageNs(block, nowNs) > latencyNs + MAX_EXTRA_NS;
  }

  /** The trees alone have made a block whole. */
  void onWholeByTrees(Block block, long nowNs) {
    // The connection is not to blame for what came before or during a leap.
    if (leap == null && !isBygone(block, nowNs)) {
      treeAge.add((double) ageNs(block, nowNs));
    }
  }

  /** The time since the block's first byte reached the source. */
  long ageNs(Block block, long nowNs) {
    return nowNs - (block.inputNs + offset.min() - pathDelayNs.getAsLong());
  }

  /** The channel's latency, or more while blocks take nearly that long to arrive. */
  public long deadlineNs() {
    long neededNs = (long) (1.25 * treeAge.mean());
    return Math.max(latencyNs, Math.min(neededNs, latencyNs + MAX_EXTRA_NS));
  }
}
