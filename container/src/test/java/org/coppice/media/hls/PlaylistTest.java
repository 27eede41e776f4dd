package org.coppice.media.hls;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PlaylistTest {
  private final Playlist playlist = new Playlist();

  @Test
  void itSlidesAndCountsTheBreaksThatLeaveIt() {
    assertThat(playlist.isReady()).isFalse();
    for (int i = 0; i < 15; i++) {
      playlist.add(new Segment(new byte[] {(byte) i}, i == 9 ? 2040 : 2000, i % 6 == 1, 2));
    }
    playlist.end();

    assertThat(playlist.text("hls/"))
        .startsWith(
            """
            #EXTM3U
            #EXT-X-VERSION:3
            #EXT-X-TARGETDURATION:2
            #EXT-X-MEDIA-SEQUENCE:9
            #EXT-X-DISCONTINUITY-SEQUENCE:2
            #EXTINF:2.040,
            hls/9.ts
            """)
        .endsWith(
            """
            #EXT-X-DISCONTINUITY
            #EXTINF:2.000,
            hls/13.ts
            #EXTINF:2.000,
            hls/14.ts
            #EXT-X-ENDLIST
            """);
    assertThat(playlist.segment(1)).contains(new byte[] {1});
    assertThat(playlist.segment(15)).isEmpty();
  }

  @Test
  void shortSegmentsUnderALongTargetMakeALongerListAndOldOnesGo() {
    for (int i = 0; i < 100; i++) {
      playlist.add(new Segment(new byte[1], 1000, false, 8));
    }

    assertThat(playlist.text("").lines().filter("#EXTINF:1.000,"::equals)).hasSize(32);
    assertThat(playlist.segment(35)).isPresent();
    assertThat(playlist.segment(30)).isEmpty();
  }

  @Test
  void aFloodOfTinySegmentsIsBounded() {
    for (int i = 0; i < 5000; i++) {
      playlist.add(new Segment(new byte[1], 1, true, 2));
    }

    assertThat(playlist.text("x".repeat(64))).hasSizeLessThan(Playlist.MAX_TEXT_BYTES);
  }
}
