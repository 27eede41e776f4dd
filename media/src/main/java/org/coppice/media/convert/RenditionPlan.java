package org.coppice.media.convert;

import java.util.Locale;
import org.coppice.media.ts.TsPacket;

/**
 * The picture of a rendition. Its size follows from the rate alone, and so stays as sound varies.
 */
record RenditionPlan(int width, int height, double frameRate, long pictureBitsPerSecond) {
  /** The picture gets no less, even where the sound then takes the rendition over its rate. */
  static final long LEAST_PICTURE_BITS = 40_000;

  /** What sound usually takes, with its packets' headers. */
  static final long USUAL_SOUND_BITS = 150_000;

  private static final int[] SHORT_SIDES = {1080, 720, 540, 480, 360, 270, 180, 144};
  private static final double LEAST_BITS_PER_PIXEL = 0.06;
  private static final long LEAST_RATE_FOR_60_FRAMES = 4_000_000;

  /** A picture's headers, and the half of a packet that its end leaves empty. */
  private static final int PICTURE_OVERHEAD_BITS = 8 * (33 + TsPacket.BYTES / 2);

  private static final double PAYLOAD_SHARE = (TsPacket.BYTES - 4.0) / TsPacket.BYTES;

  /** The input is {@code wide} by {@code high} in square pixels. */
  static RenditionPlan of(
      double wide, double high, double inputFrameRate, long bitsPerSecond, long soundBits) {
    double frameRate = inputFrameRate;
    while (frameRate > (bitsPerSecond < LEAST_RATE_FOR_60_FRAMES ? 35 : 70)) {
      frameRate /= 2;
    }
    double usualBits = Math.max((double) bitsPerSecond - USUAL_SOUND_BITS, bitsPerSecond / 2.0);
    double pixels = usualBits / (frameRate > 35 ? 60 : 30) / LEAST_BITS_PER_PIXEL;
    double scale = 1;
    for (int side : SHORT_SIDES) {
      scale = Math.min(1, side / Math.min(wide, high));
      if (wide * high * scale * scale <= pixels) {
        break;
      }
    }
    double bits = (bitsPerSecond - soundBits) * PAYLOAD_SHARE - frameRate * PICTURE_OVERHEAD_BITS;
    return new RenditionPlan(
        VideoPlan.even(wide * scale),
        VideoPlan.even(high * scale),
        frameRate,
        Math.max(LEAST_PICTURE_BITS, Math.round(bits)));
  }

  /** Whether an encoder that was started for this plan will do for the other. */
  boolean isCloseTo(RenditionPlan other) {
    return width == other.width
        && height == other.height
        && Math.abs(frameRate / other.frameRate - 1) < 0.1
        && Math.abs((double) pictureBitsPerSecond / other.pictureBitsPerSecond - 1) < 0.1;
  }

  /** They give one frame for each, at once. Of an interlaced picture they keep one field. */
  String filters(boolean isInterlaced) {
    return String.format(
        Locale.ROOT,
        "%sscale=%d:%d:out_range=tv:flags=bilinear,format=yuv420p",
        isInterlaced ? "field=top," : "",
        width,
        height);
  }
}
