package org.coppice.media.decode;

/**
 * One coded picture, or one coded frame of sound.
 *
 * @param showNs when it is seen or heard; a decoder hands this on
 * @param decodeNs when it is needed by: no later than {@code showNs}, and rising within a track
 */
public record Unit(
    DecoderFormat format, byte[] bytes, boolean isKeyframe, long showNs, long decodeNs) {
  /** The same unit on another clock. */
  public Unit shifted(long byNs) {
    return new Unit(format, bytes, isKeyframe, showNs + byNs, decodeNs + byNs);
  }
}
