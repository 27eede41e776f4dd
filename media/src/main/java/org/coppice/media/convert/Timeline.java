package org.coppice.media.convert;

import org.coppice.media.ts.TsPacket;

/**
 * Maps the decoding times of an input's tracks onto one line that has no jumps. Tracks that jump
 * together stay in step. Times are 90 kHz ticks.
 */
public final class Timeline {
  private static final long SECOND = TsPacket.TICKS_PER_SECOND;

  /** Leaves room for a track that begins before the one read first. */
  private static final long ORIGIN = 10 * SECOND;

  private static final long MAX_GAP = 3 * SECOND;
  private static final long MAX_STEP_BACK = SECOND / 2;

  /** A track that joins in further behind the others than this keeps a clock of its own. */
  private static final long MAX_JOINING_LAG = 5 * SECOND;

  private boolean started;
  private long newestShift;
  private long latestEnd = ORIGIN;

  /** One track's place on the line. */
  public final class Lane {
    private boolean placed;
    private long shift;
    private long lastDts;
    private long end;
    private boolean isJoining;

    /** Returns what to add to a packet's timestamps. */
    public long shiftFor(long dts, long duration) {
      if (!placed || !fits(dts + shift)) {
        if (!started || !fits(dts + newestShift)) {
          newestShift = (placed ? Math.max(end, latestEnd - MAX_STEP_BACK) : latestEnd) - dts;
        }
        shift = newestShift;
      }
      started = true;
      isJoining = false;
      placed = true;
      lastDts = dts + shift;
      end = lastDts + duration;
      latestEnd = Math.max(latestEnd, end);
      return shift;
    }

    /** Says that the next packet is the first of a track that starts late, or comes back. */
    void join() {
      isJoining = true;
    }

    /** How far behind the foremost track a packet would lie. */
    long lagOf(long dts) {
      return latestEnd - (dts + shift);
    }

    private boolean fits(long dts) {
      return dts >= (placed ? lastDts - MAX_STEP_BACK : 0)
          && dts <= latestEnd + MAX_GAP
          && !(isJoining && dts < latestEnd - MAX_JOINING_LAG);
    }
  }

  /** Where the foremost track has got to. */
  long end() {
    return latestEnd;
  }

  public Lane newLane() {
    return new Lane();
  }
}
