package org.coppice.media.mp4;

import org.jspecify.annotations.Nullable;

/** How a sound codec frames its bytes in MPEG-TS. */
sealed interface SoundSyntax permits Aac, Ac3, MpegAudio, Opus {
  /** What a frame's first bytes say. */
  sealed interface Header {
    /** The size of the whole frame, at least 1. */
    int bytes();
  }

  /**
   * A frame that MP4 can carry.
   *
   * @param framingBytes how many of its first bytes MP4 does without
   * @param silence a frame of the same format and duration, or null if the codec has no simple one
   */
  record Carried(
      int bytes, int framingBytes, int samples, Mp4Format format, byte @Nullable [] silence)
      implements Header {}

  /** A frame of a variant that it cannot. */
  record Foreign(int bytes, String codec) implements Header {}

  /** Null if no frame begins at {@code offset}, or if its header is not all there. */
  @Nullable Header read(byte[] data, int offset);
}
