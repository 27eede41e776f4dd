package org.coppice.media.mp4;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** MP3 (ISO/IEC 11172-3 and 13818-3). Browsers take neither of the other layers. */
final class MpegAudio implements SoundSyntax {
  private static final int[] RATES = {44_100, 48_000, 32_000};

  /** Kilobits a second for each index from 1: MPEG-1 layer 3, layer 2, and MPEG-2's for both. */
  private static final int[][] BIT_RATES = {
    {32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
    {32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
    {8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
  };

  @Override
  public @Nullable Header read(byte[] data, int offset) {
    Bits bits = new Bits(data, offset);
    if (bits.read(11) != 0x7FF) {
      return null;
    }
    int version = bits.read(2);
    int layer = 4 - bits.read(2);
    int bitRate = (bits.read(5) & 15) - 1;
    int rate = bits.read(2);
    int padding = bits.read(2) >> 1;
    int channels = bits.read(8) >> 6 == 3 ? 1 : 2;
    boolean isKnown = version != 1 && (layer == 2 || layer == 3) && rate < RATES.length;
    if (!bits.isValid() || !isKnown || bitRate < 0 || bitRate > 13) {
      return null;
    }
    boolean isMpeg1 = version == 3;
    int sampleRate = RATES[rate] >> (isMpeg1 ? 0 : version == 2 ? 1 : 2);
    int samples = isMpeg1 || layer == 2 ? 1152 : 576;
    int bytes = samples * 125 * BIT_RATES[isMpeg1 ? 3 - layer : 2][bitRate] / sampleRate + padding;
    if (layer == 2) {
      return new Foreign(bytes, "MP2");
    }
    // With no checksum and all of its side information zero, a frame is silent.
    byte[] silence = Arrays.copyOf(Arrays.copyOfRange(data, offset, offset + 4), bytes);
    silence[1] |= 1;
    Mp4Format format =
        Mp4Format.ofMpegSound("mp3", isMpeg1 ? 0x6B : 0x69, new byte[0], sampleRate, channels);
    return new Carried(bytes, 0, samples, format, silence);
  }
}
