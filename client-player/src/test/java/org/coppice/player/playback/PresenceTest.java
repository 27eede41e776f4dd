package org.coppice.player.playback;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.Test;

class PresenceTest {
  private final Presence picture = new Presence();

  private void soundRuns(int fromMs, int toMs) {
    for (int ms = fromMs; ms < toMs; ms += 20) {
      picture.onOthersUnit(Nanos.millis(ms));
    }
  }

  @Test
  void aTrackIsGoneAfterTenSecondsOfTheOtherAndBackWithItsNextUnit() {
    soundRuns(0, 1000);
    picture.onOwnUnit(Nanos.SECOND);
    soundRuns(1000, 10_900);
    assertThat(picture.isGone()).isFalse();
    soundRuns(10_900, 11_100);
    assertThat(picture.isGone()).isTrue();
    picture.onOwnUnit(Nanos.millis(11_100));
    assertThat(picture.isGone()).isFalse();
  }

  @Test
  void whatADemuxerHeldThroughAPauseIsLeftOver() {
    soundRuns(0, 1000);
    assertThat(picture.onOwnUnit(Nanos.millis(920))).isFalse();
    soundRuns(1000, 20_000);
    assertThat(IntStream.of(960, 1000, 20_000).mapToObj(ms -> picture.onOwnUnit(Nanos.millis(ms))))
        .containsExactly(true, true, false);
  }

  @Test
  void aTrackThatAlwaysLagsIsWaitedFor() {
    for (int ms = 5000; ms < 9000; ms += 40) {
      soundRuns(ms, ms + 40);
      assertThat(picture.onOwnUnit(Nanos.millis(ms - 3000))).isFalse();
    }
  }
}
