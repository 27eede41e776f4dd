package org.coppice.media.mp4;

import org.jspecify.annotations.Nullable;

/** AC-3 (ETSI TS 102 366, 4.3 and annex F). */
final class Ac3 implements SoundSyntax {
  private static final int[] RATES = {48_000, 44_100, 32_000};
  private static final int[] KILOBITS = {
    32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640
  };
  private static final int[] CHANNELS = {2, 1, 2, 3, 3, 4, 4, 5};
  private static final int SAMPLES = 1536;

  @Override
  public @Nullable Header read(byte[] data, int offset) {
    Bits bits = new Bits(data, offset);
    if (bits.read(16) != 0x0B77) {
      return null;
    }
    int enhancedWords = (bits.read(16) & 0x7FF) + 1;
    int rate = bits.read(2);
    int size = bits.read(6);
    int version = bits.read(5);
    int service = bits.read(3);
    int mode = bits.read(3);
    boolean hasCentre = mode % 2 == 1 && mode != 1;
    bits.skip((hasCentre ? 2 : 0) + (mode >= 4 || mode == 2 ? 2 : 0));
    int bass = bits.read(1);
    if (bits.isValid() && version > 10) {
      return new Foreign(2 * enhancedWords, "E-AC-3");
    }
    if (!bits.isValid() || rate >= RATES.length || size / 2 >= KILOBITS.length) {
      return null;
    }
    int words =
        KILOBITS[size / 2] * (SAMPLES * 1000 / 16) / RATES[rate] + (rate == 1 ? size % 2 : 0);
    int fields =
        rate << 22 | version << 17 | service << 14 | mode << 11 | bass << 10 | (size / 2) << 5;
    Box config = new Box("dac3").u8(fields >> 16).u16(fields);
    Mp4Format format =
        Mp4Format.ofSound("ac-3", "ac-3", RATES[rate], CHANNELS[mode] + bass, config);
    return new Carried(2 * words, 0, SAMPLES, format, null);
  }
}
