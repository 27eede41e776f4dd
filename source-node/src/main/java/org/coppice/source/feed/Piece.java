package org.coppice.source.feed;

import java.util.Arrays;
import org.coppice.media.ts.TsPacket;
import org.jspecify.annotations.Nullable;

/**
 * Whole packets that go out together.
 *
 * @param preamble null unless playback can start here
 * @param isKeyframe whether it begins a picture that can be decoded alone
 * @param startPts the presentation time of what starts here, or {@link TsPacket#NO_TIME}
 * @param isTimed whether the stream's timestamps can pace it
 * @param stepNs the playing time from the piece before to this one
 */
public record Piece(
    byte[] bytes,
    int offset,
    int length,
    byte @Nullable [] preamble,
    boolean isKeyframe,
    long startPts,
    boolean isTimed,
    long stepNs) {
  Piece withPreamble(byte[] packets) {
    return new Piece(bytes, offset, length, packets, isKeyframe, startPts, isTimed, stepNs);
  }

  /** A copy of its packets. */
  public byte[] packets() {
    return Arrays.copyOfRange(bytes, offset, offset + length);
  }
}
