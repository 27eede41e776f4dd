package org.coppice.player.rewind;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.time.Nanos.seconds;

import org.junit.jupiter.api.Test;

class PlayheadTest {
  private static final long LIVE_NS = seconds(100);
  private static final History.Span KEPT = new History.Span(seconds(40), seconds(101));

  @Test
  void afterAPauseItGoesOnFromThereAndStaysAsFarBehind() {
    Playhead resumed = new Playhead.Live().toggled(seconds(70), KEPT).toggled(LIVE_NS, KEPT);

    assertThat(resumed.momentAt(LIVE_NS)).isEqualTo(seconds(70));
    assertThat(resumed.momentAt(seconds(105))).isEqualTo(seconds(75));
  }

  @Test
  void aPauseThatOutlastsWhatIsKeptEndsAtTheOldestOrWithNothingKeptAtLive() {
    Playhead paused = new Playhead.Paused(seconds(3));

    assertThat(paused.toggled(LIVE_NS, KEPT).momentAt(LIVE_NS)).isEqualTo(seconds(40));
    assertThat(paused.toggled(LIVE_NS, null)).isEqualTo(new Playhead.Live());
  }

  @Test
  void aMoveKeepsAPauseUnlessItReachesLive() {
    Playhead paused = new Playhead.Paused(seconds(70));

    assertThat(paused.movedTo(seconds(60), LIVE_NS, KEPT))
        .isEqualTo(new Playhead.Paused(seconds(60)));
    assertThat(paused.movedTo(seconds(110), LIVE_NS, KEPT)).isEqualTo(new Playhead.Live());
  }

  @Test
  void aBroadcastThatHasEndedCanStillBeRewound() {
    assertThat(new Playhead.Live().movedTo(seconds(90), seconds(500), KEPT).momentAt(seconds(500)))
        .isEqualTo(seconds(90));
  }
}
