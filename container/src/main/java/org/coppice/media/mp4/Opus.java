package org.coppice.media.mp4;

import org.jspecify.annotations.Nullable;

/** Mono or stereo Opus (RFC 6716, 3.1), each packet after a control header. */
final class Opus implements SoundSyntax {
  private static final int RATE = 48_000;
  private static final int MAX_SAMPLES = 5760;
  private static final int[] SPEECH_SAMPLES = {480, 960, 1920, 2880};

  /** A stereo decoder takes mono packets too. */
  private static final Mp4Format FORMAT =
      Mp4Format.ofSound(
          "opus", "Opus", RATE, 2, new Box("dOps").u8(0).u8(2).u16(0).u32(RATE).zeros(3));

  @Override
  public @Nullable Header read(byte[] data, int offset) {
    Bits bits = new Bits(data, offset);
    if (bits.read(11) != 0x3FF) {
      return null;
    }
    int flags = bits.read(5);
    int framingBytes = 2;
    int size = 0;
    for (int part = 255; part == 255; framingBytes++) {
      part = bits.read(8);
      size += part;
    }
    int trimBytes = 2 * Integer.bitCount(flags >> 3);
    bits.skip(8 * trimBytes);
    int extensionBytes = (flags & 4) == 0 ? -1 : bits.read(8);
    bits.skip(8 * Math.max(0, extensionBytes));
    framingBytes += trimBytes + 1 + extensionBytes;
    int contents = bits.read(8);
    int frames = contents % 4 == 3 ? bits.read(8) & 63 : Math.min(2, contents % 4 + 1);
    int samples = frames * frameSamples(contents >> 3);
    if (!bits.isValid() || size == 0 || samples == 0 || samples > MAX_SAMPLES) {
      return null;
    }
    // Frames of no bytes, which a decoder fades out over.
    byte[] silence = {(byte) (contents | 3), (byte) frames};
    return new Carried(framingBytes + size, framingBytes, samples, FORMAT, silence);
  }

  private static int frameSamples(int config) {
    return config < 16 ? SPEECH_SAMPLES[config % (config < 12 ? 4 : 2)] : 120 << config % 4;
  }
}
