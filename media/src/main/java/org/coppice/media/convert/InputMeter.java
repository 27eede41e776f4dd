package org.coppice.media.convert;

import org.coppice.media.ts.TsPacket;

/** Measures the input's frame rate and its sound's bitrate, which MPEG-TS does not state. */
final class InputMeter {
  private static final long SECOND = TsPacket.TICKS_PER_SECOND;

  /** The first figures come soon, and later ones are steady. */
  private static final long FIRST_SPAN_TICKS = SECOND * 9 / 10;

  private static final long SPAN_TICKS = 4 * SECOND;

  private double frameRate;
  private long soundBitsPerSecond = RenditionPlan.USUAL_SOUND_BITS;
  private boolean isMeasured;
  private long ticks;
  private int pictures;
  private long soundBytes;

  void onPicture(long durationTicks) {
    if (frameRate == 0) {
      boolean isUsual = durationTicks >= SECOND / 120 && durationTicks <= SECOND / 5;
      frameRate = isUsual ? (double) SECOND / durationTicks : 30;
      soundBytes = 0;
    }
    pictures++;
    ticks += Math.max(0, durationTicks);
    if (ticks >= (isMeasured ? SPAN_TICKS : FIRST_SPAN_TICKS)) {
      frameRate = Math.max(1, (double) pictures * SECOND / ticks);
      soundBitsPerSecond = 8 * soundBytes * SECOND / ticks;
      isMeasured = true;
      ticks = 0;
      pictures = 0;
      soundBytes = 0;
    }
  }

  void onSound(int bytes) {
    soundBytes += bytes;
  }

  double frameRate() {
    return frameRate;
  }

  long soundBitsPerSecond() {
    return soundBitsPerSecond;
  }

  boolean isMeasured() {
    return isMeasured;
  }
}
