package org.coppice.media.ts;

/**
 * One PID across the switches of a {@link RenditionSplicer}.
 *
 * <p>Renditions share their sound packet for packet, so sound goes on where it stopped, even within
 * a PES packet. Pictures begin again at a keyframe. If that has been played already, the decoder
 * still needs it and those after it, so they are squeezed into the moment after the last one shown.
 */
final class Seam {
  /** A switch never goes further back than this. A longer step is the source's own. */
  private static final long MAX_OVERLAP_TICKS = 5L * TsPacket.TICKS_PER_SECOND;

  private static final int SQUEEZE = 256;
  private static final int PES_START_BYTES = 6;

  /** Readers allow a counter to repeat or to go up by one, and take this step for a loss. */
  private static final int LOSS_STEP = 3;

  private enum State {
    /** After a switch, until the first packet that is new. */
    SEEKING,
    /** After a switch, while pictures are restamped or left out. */
    SETTLING,
    /** In a picture that is left out. */
    SKIPPING,
    JOINED
  }

  private State state = State.JOINED;
  private int lastCounterIn = -1;
  private int lastCounterOut = -1;
  private int counterShift;

  private long lastDts = TsPacket.NO_TIME;
  private long latestPts = TsPacket.NO_TIME;
  private int unitPackets;

  /** What the last PES packet of sound lacks of its stated length. */
  private int missingBytes;

  private boolean isPicture;

  /** The last unit will never be whole. */
  private boolean isCut;

  /** While seeking, how many packets of the last unit come a second time; -1 if not known. */
  private int repeats;

  private long keyPts;
  private long keyDts;
  private boolean isSqueezing;
  private long floorPts;
  private long floorDts;

  /** Whether a timestamp lies at or shortly before one that has been passed on. */
  static boolean isPlayed(long stamp, long last) {
    long back = TsPacket.ticksBetween(stamp, last);
    return last != TsPacket.NO_TIME && back >= 0 && back <= MAX_OVERLAP_TICKS;
  }

  void onSwitch(boolean afterGap) {
    // One that is still seeking was absent from the last rendition, and so has had a gap.
    boolean hasGap = afterGap || state == State.SEEKING;
    isCut = hasGap && (isPicture || missingBytes > 0);
    repeats = hasGap ? Integer.MAX_VALUE : -1;
    state = State.SEEKING;
  }

  /** Returns whether the packet is passed on, and rewrites it if so. */
  boolean admits(TsPacket packet, boolean startsPicture) {
    if (state == State.SEEKING && !seek(packet, startsPicture)) {
      return false;
    }
    if (state != State.JOINED && packet.dts() != TsPacket.NO_TIME) {
      settle(packet);
    }
    if (state == State.SKIPPING) {
      counterShift -= packet.hasPayload() ? 1 : 0;
      return false;
    }
    remember(packet, startsPicture);
    return true;
  }

  void renumber(TsPacket packet) {
    if (counterShift != 0) {
      packet.setContinuity(packet.continuity() + counterShift);
    }
  }

  private boolean seek(TsPacket packet, boolean startsPicture) {
    long dts = packet.dts();
    if (startsPicture && dts != TsPacket.NO_TIME) {
      // A source that was late to recognise this keyframe has sent its first packets already.
      boolean isRepeat = isPicture && dts == lastDts && !isCut;
      keyPts = packet.pts();
      keyDts = dts;
      isSqueezing = !isRepeat && isPlayed(keyPts, latestPts);
      floorPts = latestPts + 1;
      floorDts = lastDts + 1;
      resume(packet, isCut || isRepeat, State.SETTLING);
    } else if (packet.startsUnit() && dts != TsPacket.NO_TIME && isPlayed(dts, lastDts)) {
      repeats = dts == lastDts ? unitPackets - 1 : Integer.MAX_VALUE;
    } else if (packet.startsUnit()) {
      resume(packet, isCut || missingBytes > 0, State.JOINED);
    } else if (!packet.hasPayload()) {
      if (lastDts == TsPacket.NO_TIME) {
        resume(packet, false, State.JOINED); // A PID that carries only the clock.
      }
    } else if (repeats > 0) {
      repeats--;
    } else if (missingBytes > 0 && packet.continuity() == ((lastCounterIn + 1) & 15)) {
      resume(packet, false, State.JOINED);
    }
    return state != State.SEEKING;
  }

  private void resume(TsPacket packet, boolean marksLoss, State next) {
    int step = marksLoss ? LOSS_STEP : packet.hasPayload() ? 1 : 0;
    counterShift = lastCounterOut + step - packet.continuity();
    state = next;
  }

  private void settle(TsPacket packet) {
    long pts = packet.pts();
    long dts = packet.dts();
    long sinceKey = TsPacket.ticksBetween(keyDts, dts);
    long leadTicks = TsPacket.ticksBetween(pts, keyPts);
    if (leadTicks > 0 && leadTicks < TsPacket.TICKS_PER_SECOND) {
      // In an open GOP it refers to pictures of this rendition that the viewer never had.
      state = State.SKIPPING;
    } else if (sinceKey < 0 || sinceKey > 2 * MAX_OVERLAP_TICKS) {
      state = State.JOINED;
    } else {
      state = State.SETTLING;
      if (isSqueezing) {
        packet.setStamps(squeezed(pts, keyPts, floorPts), squeezed(dts, keyDts, floorDts));
      }
    }
  }

  private static long squeezed(long stamp, long key, long floor) {
    long earliest = floor + TsPacket.ticksBetween(key, stamp) / SQUEEZE;
    return TsPacket.ticksBetween(earliest, stamp) < 0 ? earliest : stamp;
  }

  private void remember(TsPacket packet, boolean startsPicture) {
    lastCounterIn = packet.continuity();
    renumber(packet);
    lastCounterOut = packet.continuity();
    if (packet.startsUnit()) {
      isPicture = startsPicture;
      unitPackets = 0;
      missingBytes =
          isPicture || packet.pesLength() == 0 ? 0 : PES_START_BYTES + packet.pesLength();
      if (packet.dts() != TsPacket.NO_TIME) {
        lastDts = packet.dts();
        latestPts = isPlayed(packet.pts(), latestPts) ? latestPts : packet.pts();
      }
    }
    if (packet.hasPayload()) {
      unitPackets++;
      missingBytes = Math.max(0, missingBytes - (TsPacket.BYTES - packet.payloadStart()));
    }
  }
}
