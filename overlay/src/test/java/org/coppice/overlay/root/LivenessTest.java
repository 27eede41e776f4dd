package org.coppice.overlay.root;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.coppice.overlay.Golden;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.NodeId;
import org.junit.jupiter.api.Test;

/** The table of "Live, or a recording?" in docs/protocol.md. */
class LivenessTest {
  private static final long NOW_MS = 1_800_000_000_000L;
  private static final NodeId SOURCE = Golden.SWISS.id();
  private static final NodeId MIRROR = Golden.NOWHERE.id();
  private static final Epoch OWN = startedAt(NOW_MS - 3_600_000);
  private static final Epoch EARLIER = startedAt(OWN.startedMs() - 1);
  private static final Epoch LATER = startedAt(OWN.startedMs() + 1);

  private final Timers timers = new Timers(0);
  private final Liveness liveness = new Liveness(OWN, timers, () -> NOW_MS);

  private static Epoch startedAt(long ms) {
    return Epoch.sign(
        Golden.KEY, SOURCE, Layout.DEFAULT, false, false, ms, new Entropy(new byte[1]));
  }

  private boolean takesDated(Duration fromNow) {
    return liveness.takes(OWN.firstBlock(), (int) (NOW_MS + fromNow.toMillis()));
  }

  @Test
  void onAMirrorsWordABlockIsDatedAtMostFiveMinutesAgoOrTwentySixHoursAhead() {
    liveness.onWelcome(MIRROR);
    assertThat(takesDated(Duration.ofMinutes(-5))).isTrue();
    assertThat(takesDated(Duration.ofMinutes(-6))).isFalse();
    assertThat(takesDated(Duration.ofHours(26))).isTrue();
    assertThat(takesDated(Duration.ofHours(27))).isFalse();

    liveness.onWelcome(SOURCE);
    assertThat(takesDated(Duration.ofHours(27))).isTrue();
  }

  @Test
  void aFlowingEpochYieldsToALaterOrAProvedOneUnlessItIsProvedItself() {
    assertThat(liveness.yieldsTo(EARLIER, MIRROR, true)).isFalse();
    assertThat(liveness.yieldsTo(LATER, MIRROR, true)).isTrue();
    assertThat(liveness.yieldsTo(EARLIER, SOURCE, true)).isTrue();

    liveness.onWelcome(SOURCE);
    assertThat(liveness.yieldsTo(LATER, SOURCE, true)).isFalse();
  }

  @Test
  void aMirrorLeadsBackToAnEarlierEpochOnlyAfterFiveMinutesOfSilence() {
    takesDated(Duration.ZERO);

    timers.setNow(Nanos.seconds(299));
    assertThat(liveness.yieldsTo(EARLIER, MIRROR, false)).isFalse();
    timers.setNow(Nanos.seconds(301));
    assertThat(liveness.yieldsTo(EARLIER, MIRROR, false)).isTrue();
  }
}
