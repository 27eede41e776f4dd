package org.coppice.media.mp4;

import org.jspecify.annotations.Nullable;

/** AAC in ADTS (ISO/IEC 14496-3, 1.A.2). */
final class Aac implements SoundSyntax {
  private static final int[] RATES = {
    96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000,
    7350
  };
  private static final int SINGLE = 0;
  private static final int PAIR = 1;
  private static final int LOW_FREQUENCY = 3;
  private static final int END = 7;

  /** The elements of a frame, for each channel configuration from 1. */
  private static final int[][] ELEMENTS = {
    {SINGLE},
    {PAIR},
    {SINGLE, PAIR},
    {SINGLE, PAIR, SINGLE},
    {SINGLE, PAIR, PAIR},
    {SINGLE, PAIR, PAIR, LOW_FREQUENCY},
    {SINGLE, PAIR, PAIR, PAIR, LOW_FREQUENCY}
  };

  /** A channel with no gain, no bands and no tools: all zeros. */
  private static final int EMPTY_CHANNEL_BITS = 22;

  @Override
  public @Nullable Header read(byte[] data, int offset) {
    Bits bits = new Bits(data, offset);
    if ((bits.read(15) & 0x7FFB) != 0x7FF8) {
      return null;
    }
    int framingBytes = bits.flag() ? 7 : 9;
    int objectType = bits.read(2) + 1;
    int rate = bits.read(4);
    int layout = bits.read(4) & 7;
    int bytes = bits.read(17) & 0x1FFF;
    int moreBlocks = bits.read(13) & 3;
    if (!bits.isValid() || rate >= RATES.length || bytes <= framingBytes) {
      return null;
    }
    if (layout == 0 || moreBlocks > 0) {
      return new Foreign(bytes, layout == 0 ? "AAC with a custom channel layout" : "packed AAC");
    }
    byte[] specifics = {(byte) (objectType << 3 | rate >> 1), (byte) (rate << 7 | layout << 3)};
    int channels = layout == 7 ? 8 : layout;
    Mp4Format format =
        Mp4Format.ofMpegSound("mp4a.40." + objectType, 0x40, specifics, RATES[rate], channels);
    return new Carried(bytes, framingBytes, 1024, format, silence(layout));
  }

  private static byte[] silence(int layout) {
    BitWriter frame = new BitWriter();
    int[] tags = new int[LOW_FREQUENCY + 1];
    for (int element : ELEMENTS[layout - 1]) {
      frame.write(element, 3).write(tags[element]++, 4).write(0, EMPTY_CHANNEL_BITS);
      frame.write(0, element == PAIR ? 1 + EMPTY_CHANNEL_BITS : 0);
    }
    return frame.write(END, 3).bytes();
  }
}
