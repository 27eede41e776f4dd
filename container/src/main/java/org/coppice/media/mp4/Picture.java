package org.coppice.media.mp4;

import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One coded picture. Times are ticks.
 *
 * @param end the next picture's decoding time
 */
record Picture(
    PictureSyntax syntax,
    Mp4Format format,
    List<byte[]> units,
    long dts,
    long pts,
    long end,
    boolean isKeyframe) {
  int bytes() {
    return units.stream().mapToInt(unit -> unit.length).sum();
  }

  /** As MP4 stores it: each NAL unit, once mended, after its length. */
  byte[] sample(UnaryOperator<byte[]> mend) {
    List<byte[]> mended = units.stream().map(mend).toList();
    byte[] sample = new byte[mended.stream().mapToInt(unit -> 4 + unit.length).sum()];
    int at = 0;
    for (byte[] unit : mended) {
      Box.putInt(sample, at, unit.length);
      System.arraycopy(unit, 0, sample, at + 4, unit.length);
      at += 4 + unit.length;
    }
    return sample;
  }
}
