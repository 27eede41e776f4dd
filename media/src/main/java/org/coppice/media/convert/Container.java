package org.coppice.media.convert;

import java.util.Map;
import java.util.Set;

/** What a muxer writes. */
enum Container {
  MPEG_TS("mpegts"),
  /** Fragmented, for Media Source Extensions. */
  BROWSER_MP4("mp4");

  final String ffmpegName;

  Container(String ffmpegName) {
    this.ffmpegName = ffmpegName;
  }

  /** The codecs that go in as they are. */
  Set<Integer> keptCodecs() {
    return this == MPEG_TS ? Recipe.TS_CODECS : Recipe.BROWSER_CODECS;
  }

  /** MP4 states its tracks once. */
  boolean followsTracks() {
    return this == MPEG_TS;
  }

  Map<String, String> options(int tablesVersion) {
    return switch (this) {
      case MPEG_TS ->
          Map.of(
              // Or the times would move by the muxer's delay, which depends on the tracks.
              "mpegts_copyts", "1",
              "tables_version", Integer.toString(tablesVersion % 32),
              "pat_period", "0.5",
              "sdt_period", "2");
      // Browsers ignore the edit that would delay one track, so fragments keep their own times.
      case BROWSER_MP4 ->
          Map.of(
              "movflags", "empty_moov+delay_moov+default_base_moof+frag_discont+skip_trailer",
              "frag_duration", "100000",
              "use_editlist", "0",
              "avoid_negative_ts", "disabled");
    };
  }
}
