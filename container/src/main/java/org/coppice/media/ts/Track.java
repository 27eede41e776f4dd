package org.coppice.media.ts;

/** A picture or sound stream that a PMT lists. The stream need not carry it. */
public record Track(int program, int pid, Codec codec) {
  /** What a track holds, as far as finding its keyframes needs to know. */
  public enum Codec {
    H264,
    HEVC,
    MPEG2_VIDEO,
    MPEG4_VIDEO,
    OTHER_VIDEO,
    AAC,
    MPEG_AUDIO,
    OTHER_AUDIO
  }

  public boolean isVideo() {
    return switch (codec) {
      case H264, HEVC, MPEG2_VIDEO, MPEG4_VIDEO, OTHER_VIDEO -> true;
      case AAC, MPEG_AUDIO, OTHER_AUDIO -> false;
    };
  }
}
