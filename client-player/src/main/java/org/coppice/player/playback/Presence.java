package org.coppice.player.playback;

import org.coppice.overlay.time.Nanos;

/**
 * Whether a track still comes, going by how far the stream has got without it. One thread writes,
 * and any may ask.
 */
final class Presence {
  /** More than the tracks of a stream lie apart. */
  private static final long PAUSE_NS = Nanos.seconds(2);

  /** After this, the broadcaster has gone over to the other track alone. */
  private static final long GONE_NS = Nanos.seconds(10);

  /** A demuxer learns that a track's last units are whole only when the track comes back. */
  private static final int MAX_LEFTOVERS = 3;

  private static final long NEVER = Long.MIN_VALUE / 2;

  private volatile long absentNs;
  private long streamNs = NEVER;
  private long seenAtNs = NEVER;
  private int possibleLeftovers;

  /** Takes the decoding time of a unit of the other track. */
  void onOthersUnit(long decodeNs) {
    streamNs = Math.max(streamNs, decodeNs);
    seenAtNs = seenAtNs == NEVER ? streamNs : seenAtNs;
    absentNs = streamNs - seenAtNs;
  }

  /** Returns whether the unit is left over from before a pause, and so came long ago. */
  boolean onOwnUnit(long decodeNs) {
    if (absentNs > PAUSE_NS) {
      possibleLeftovers = MAX_LEFTOVERS;
    }
    absentNs = 0;
    seenAtNs = streamNs;
    boolean isLeftover = possibleLeftovers > 0 && decodeNs < streamNs - PAUSE_NS;
    possibleLeftovers = isLeftover ? possibleLeftovers - 1 : 0;
    return isLeftover;
  }

  boolean isGone() {
    return absentNs > GONE_NS;
  }
}
