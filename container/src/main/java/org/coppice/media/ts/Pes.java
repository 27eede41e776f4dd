package org.coppice.media.ts;

/**
 * A PES packet's payload: one picture, or a run of sound. Times are ticks on a {@link
 * ProgramTimeline}.
 *
 * @param dts {@link #UNTIMED} for sound that just goes on from the packet before
 * @param end for a picture, the next one's decoding time
 * @param afterLoss this is the track's first packet, or bytes before it are missing
 */
public record Pes(
    Track track, byte[] data, long dts, long pts, long end, boolean isKeyframe, boolean afterLoss) {
  public static final long UNTIMED = Long.MIN_VALUE;
}
