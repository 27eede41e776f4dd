package org.coppice.media.ts;

/** A picture or sound stream that a PMT lists. The stream need not carry it. */
public record Track(int program, int pid, Codec codec) {
  /** What a track holds. */
  public enum Codec {
    H264("H.264", true),
    HEVC("HEVC", true),
    MPEG2_VIDEO("MPEG-2 video", true),
    MPEG4_VIDEO("MPEG-4 video", true),
    VVC("VVC", true),
    AVS("AVS", true),
    DIRAC("Dirac", true),
    VC1("VC-1", true),
    AAC("AAC", false),
    AAC_LATM("AAC in LATM", false),
    MPEG_AUDIO("MPEG audio", false),
    OPUS("Opus", false),
    OPUS_SURROUND("surround Opus", false),
    AC3("AC-3", false),
    EAC3("E-AC-3", false),
    DTS("DTS", false),
    TRUEHD("TrueHD", false),
    PCM("PCM", false);

    private final String label;
    private final boolean isVideo;

    Codec(String label, boolean isVideo) {
      this.label = label;
      this.isVideo = isVideo;
    }

    /** The name that people know it by. */
    public String label() {
      return label;
    }
  }

  public boolean isVideo() {
    return codec.isVideo;
  }
}
