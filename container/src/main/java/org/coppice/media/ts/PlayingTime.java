package org.coppice.media.ts;

/** How much playing time has gone by, across timestamps that start late, jump or wrap. */
final class PlayingTime {
  private static final long SECOND = TsPacket.TICKS_PER_SECOND;

  /** One series of timestamps, summed step by step so that a jump counts as an ordinary step. */
  private static final class Series {
    private long last = TsPacket.NO_TIME;
    private long lastStep;
    private long usualStep;
    private long elapsed;

    void add(long stamp) {
      long step = last == TsPacket.NO_TIME ? 0 : TsPacket.ticksBetween(last, stamp);
      // Reordered pictures step back a little, and a slide show steps far every time.
      long longest = Math.min(30 * SECOND, Math.max(2 * SECOND, 2 * lastStep));
      boolean jumped = step < -SECOND / 2 || step > longest;
      elapsed += jumped ? usualStep : step;
      if (!jumped && step > 0) {
        usualStep = step;
      }
      last = stamp;
      lastStep = step;
    }
  }

  private final Series pcr = new Series();
  private final Series dts = new Series();
  private long position;

  void onPcr(long stamp) {
    pcr.add(stamp);
    position = Math.max(position, pcr.elapsed);
  }

  void onDts(long stamp) {
    dts.add(stamp);
    // The PCR is the smoother clock, but some files have few or none.
    position = Math.max(position, dts.elapsed - (pcr.elapsed > 0 ? SECOND / 2 : 0));
  }

  /** The next DTS comes from another track, so its distance from the last one means nothing. */
  void onTrackChange() {
    dts.last = TsPacket.NO_TIME;
  }

  boolean hasStarted() {
    return pcr.last != TsPacket.NO_TIME || dts.last != TsPacket.NO_TIME;
  }

  /** Never goes back. */
  long positionNs() {
    return position * 100_000 / 9;
  }
}
