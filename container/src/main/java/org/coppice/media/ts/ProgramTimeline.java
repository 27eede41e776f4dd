package org.coppice.media.ts;

/**
 * Gives the tracks of a program one time that starts at 0 and runs on where their timestamps wrap
 * or jump. The first track to jump opens a new era, right after the latest unit of any track. The
 * others join that era as their timestamps come near it, which keeps them in step.
 */
public final class ProgramTimeline {
  private static final long SECOND = TsPacket.TICKS_PER_SECOND;
  private static final long MAX_STEP_BACK = SECOND / 5;

  /** A step of up to this is a hole, and keeps its length. */
  private static final long MAX_HOLE = 2 * SECOND;

  private static final long MAX_SLIDE = 30 * SECOND;

  /** Tracks whose timestamps are further apart than this do not share a clock. */
  private static final long MAX_SKEW = 5 * SECOND;

  private int era;

  /** The latest timestamp of this era, and its time. */
  private long anchorStamp;

  private long anchorTicks;

  /** Where the latest unit of any track probably ends. */
  private long endTicks;

  /** Goes up by one at the first timestamp, and at each jump. */
  public int era() {
    return era;
  }

  public Lane newLane() {
    return new Lane();
  }

  /** One track. */
  public final class Lane {
    private int ownEra = -1;
    private long lastStamp;
    private long lastTicks;
    private long lastStep;
    private long usualStep = SECOND / 25;

    private Lane() {}

    /** The time of the track's next unit. It may step back a little, and below 0. */
    public long place(long dts) {
      long step = ownEra < 0 ? 0 : TsPacket.ticksBetween(lastStamp, dts);
      long fromAnchor = TsPacket.ticksBetween(anchorStamp, dts);
      long ticks = lastTicks + step;
      if (era > 0 && ownEra < era && Math.abs(fromAnchor) <= MAX_SKEW) {
        ownEra = era;
        ticks = anchorTicks + fromAnchor;
      } else if (ownEra < 0 || isJump(step)) {
        ownEra = ++era;
        ticks = endTicks;
      } else if (step > 0 && step <= MAX_HOLE) {
        usualStep = step;
      }
      if (ownEra == era) {
        anchorStamp = dts;
        anchorTicks = ticks;
      }
      lastStamp = dts;
      lastTicks = ticks;
      lastStep = step;
      endTicks = Math.max(endTicks, ticks + usualStep);
      return ticks;
    }

    /** How far apart the track's units are. */
    public long usualStep() {
      return usualStep;
    }

    /** A track that returns to where the others are has not jumped, nor has a slide show. */
    private boolean isJump(long step) {
      boolean isSlide = step <= Math.min(MAX_SLIDE, 2 * lastStep) && lastStep <= MAX_SLIDE;
      return step < -MAX_STEP_BACK || (lastTicks + step > endTicks + MAX_HOLE && !isSlide);
    }
  }
}
