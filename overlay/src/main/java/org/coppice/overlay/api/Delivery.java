package org.coppice.overlay.api;

import org.jspecify.annotations.Nullable;

/**
 * One block's stream bytes.
 *
 * @param block its number, which goes up by one for each block and may wrap. Each rendition has
 *     numbers of its own
 * @param bytes whole packets, exactly as the source took them in
 * @param preamble null unless playback can start at these bytes; then what a reader who starts here
 *     needs first, which is empty at the start of the stream. An epoch's first delivery has one.
 * @param afterGap bytes before these were lost, or the source restarted
 * @param ageNs the time since the first of the bytes reached the source
 * @param rendition the {@link Rendition#number} that the bytes belong to
 * @param isSwitch the delivery before was of another rendition, and this one has a preamble. Unless
 *     it is also after a gap, the other was handed on up to its own start of the same moment. After
 *     a gap it may begin at a keyframe that has already been played
 */
public record Delivery(
    int block,
    byte[] bytes,
    byte @Nullable [] preamble,
    boolean afterGap,
    long ageNs,
    int rendition,
    boolean isSwitch) {
  public Delivery(
      int block, byte[] bytes, byte @Nullable [] preamble, boolean afterGap, long ageNs) {
    this(block, bytes, preamble, afterGap, ageNs, 0, false);
  }
}
