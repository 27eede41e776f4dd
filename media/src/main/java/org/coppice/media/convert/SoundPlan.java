package org.coppice.media.convert;

import java.io.IOException;
import java.util.Locale;

/** The sound that a transcode makes: AAC, with one channel or two. */
record SoundPlan(int channels, long bitsPerSecond) implements Plan {
  static final int AAC_FRAME_SAMPLES = 1024;

  static SoundPlan of(TrackFormat format, long bitsPerSecond) {
    boolean isMono = format.parameters.ch_layout().nb_channels() == 1 || bitsPerSecond < 48_000;
    return new SoundPlan(isMono ? 1 : 2, bitsPerSecond);
  }

  @Override
  public String filters() {
    return String.format(
        Locale.ROOT,
        "aresample=%d:async=1,aformat=fltp:channel_layouts=%dc,asetnsamples=%d,asettb=1/%1$d",
        Encoder.SAMPLE_RATE,
        channels,
        AAC_FRAME_SAMPLES);
  }

  @Override
  public Encoder openEncoder() throws IOException {
    return Encoder.aac(channels, bitsPerSecond);
  }
}
