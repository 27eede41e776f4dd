package org.coppice.overlay.root;

import java.util.function.LongSupplier;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.time.Backoff;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.Timings;
import org.coppice.overlay.wire.NodeId;

/**
 * Why a node believes that an epoch is running now. The source's own Welcome proves it. A mirror's
 * does not, since the mirror keeps its grant after the run: on a mirror's word the node takes only
 * blocks with a recent date, and goes on asking the other roots.
 */
public final class Liveness {
  /** Covers clocks that are set by hand, as in Kerberos. */
  public static final long MAX_AGE_MS = 5 * 60_000;

  /** No replay is dated ahead, so this covers any wrong time zone. */
  private static final long MAX_AHEAD_MS = 26 * 3_600_000;

  /** A quarter of the 49 days in which a block's date wraps. */
  private static final long UNAMBIGUOUS_MS = 1L << 30;

  private static final long FIRST_CHECK_NS = Nanos.seconds(2);
  private static final long LONGEST_CHECK_NS = Nanos.seconds(3600);

  private enum Evidence {
    MIRRORS_WORD,
    PROVED
  }

  private final Epoch epoch;
  private final Timers timers;
  private final LongSupplier calendarMs;
  private final Backoff checks = new Backoff(FIRST_CHECK_NS, LONGEST_CHECK_NS);
  private Evidence evidence = Evidence.MIRRORS_WORD;
  private long checkNs;
  private long flowedNs = Nanos.LONG_AGO;
  private long outdatedNs = Nanos.LONG_AGO;

  public Liveness(Epoch epoch, Timers timers, LongSupplier calendarMs) {
    this.epoch = epoch;
    this.timers = timers;
    this.calendarMs = calendarMs;
    checkNs = timers.nowNs() + checks.next();
  }

  public void onWelcome(NodeId root) {
    if (root.equals(epoch.source())) {
      evidence = Evidence.PROVED;
    }
  }

  /** Whether a signed block that closed at this time, in the low 32 bits of ms, may be taken. */
  public boolean takes(int block, int closedMs) {
    boolean isCurrent = evidence == Evidence.PROVED || isRecent(block, closedMs);
    if (isCurrent) {
      flowedNs = timers.nowNs();
    } else {
      outdatedNs = timers.nowNs();
    }
    return isCurrent;
  }

  /** Whether the last block was refused for its date. */
  public boolean isOutdated() {
    return outdatedNs > flowedNs;
  }

  /** Whether it is time to ask the roots that have not confirmed this epoch. Ever more seldom. */
  public boolean takeCheck() {
    boolean isDue = evidence == Evidence.MIRRORS_WORD && timers.nowNs() >= checkNs;
    if (isDue) {
      checkNs = timers.nowNs() + checks.next();
    }
    return isDue;
  }

  /**
   * Whether to leave this epoch for another that a root offers. A proved one that flows is never
   * left, since two sources may be running with one key.
   */
  public boolean yieldsTo(Epoch other, NodeId root, boolean isFlowing) {
    boolean isProved = root.equals(other.source());
    if (isFlowing) {
      return evidence == Evidence.MIRRORS_WORD
          && (isProved || other.startedMs() > epoch.startedMs());
    }
    // After that long the dates alone stop a replay, and the source's clock may have been set back.
    return isProved
        || other.startedMs() >= epoch.startedMs()
        || timers.nowNs() - flowedNs > Nanos.millis(MAX_AGE_MS);
  }

  private boolean isRecent(int block, int closedMs) {
    long nowMs = calendarMs.getAsLong();
    if (nowMs == 0 || epoch.startedMs() == 0) {
      return true;
    }
    int ageMs = (int) nowMs - closedMs;
    // A block closes every heartbeat at least, so its number tells one wrap from another.
    long longestRunMs =
        Integer.toUnsignedLong(block - epoch.firstBlock())
            * (2 * Timings.HEARTBEAT_NS / Nanos.MILLISECOND);
    return ageMs <= MAX_AGE_MS
        && ageMs >= -MAX_AHEAD_MS
        && nowMs - epoch.startedMs() < UNAMBIGUOUS_MS + longestRunMs;
  }
}
