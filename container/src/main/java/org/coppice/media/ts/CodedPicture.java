package org.coppice.media.ts;

/** One picture of the input, with its times as the stream states them. */
public record CodedPicture(Track.Codec codec, byte[] data, Times times, boolean isKeyframe) {
  /**
   * In ticks, which wrap.
   *
   * @param pcr the program's clock when the picture began, or {@link TsPacket#NO_TIME}
   * @param duration up to the next picture's decoding
   */
  public record Times(long pts, long dts, long pcr, long duration) {}
}
