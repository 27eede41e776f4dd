package org.coppice.player.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.time.Nanos.seconds;

import java.time.Duration;
import java.util.List;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.junit.jupiter.api.Test;

class PhaseTrackerTest {
  private static final ChannelLink LINK =
      new ChannelLink(new ChannelKey(new byte[32]), List.of(new HostPort("192.0.2.1", 7350)), null);

  private final PhaseTracker phaseTracker =
      new PhaseTracker(LINK, new Patience(Duration.ofSeconds(20), false), 0);
  private final PhaseTracker staying =
      new PhaseTracker(LINK, new Patience(Duration.ofSeconds(20), true), 0);

  @Test
  void aSourceThatIsDownIsWaitedForVisiblyAndThenGivenUp() {
    assertThat(phaseTracker.report(seconds(1)).detail()).isEmpty();
    assertThat(phaseTracker.report(seconds(3)).detail()).contains("192.0.2.1:7350", "up to 20 s");
    assertThat(phaseTracker.report(seconds(20)).phase()).isEqualTo(Phase.CONNECTING);
    assertThat(phaseTracker.report(seconds(21)).phase()).isEqualTo(Phase.FAILED);
  }

  @Test
  void aFullChannelAndAnAbsentBroadcasterAreWaitedForForEver() {
    phaseTracker.onState(ChannelState.FULL, seconds(1));
    assertThat(phaseTracker.report(seconds(9000)).phase()).isEqualTo(Phase.FULL);
    phaseTracker.onState(ChannelState.WAITING, seconds(9000));
    assertThat(phaseTracker.report(seconds(99_000)).phase()).isEqualTo(Phase.WAITING);
  }

  @Test
  void eachLossGetsTheWholeWaitCountedFromItsStart() {
    phaseTracker.onState(ChannelState.LIVE, seconds(1));
    phaseTracker.onState(ChannelState.RECONNECTING, seconds(140));
    phaseTracker.onState(ChannelState.LIVE, seconds(150));
    phaseTracker.onState(ChannelState.RECONNECTING, seconds(200));
    phaseTracker.onState(ChannelState.CONNECTING, seconds(210));

    assertThat(phaseTracker.report(seconds(219)).phase().isOffAir()).isFalse();
    assertThat(phaseTracker.report(seconds(221)).detail()).startsWith("lost the stream");
  }

  @Test
  void aDenialIsBelievedOnlyOnceItHasLasted() {
    phaseTracker.onState(ChannelState.UNKNOWN_CHANNEL, seconds(1));
    assertThat(phaseTracker.report(seconds(3)).phase()).isEqualTo(Phase.CONNECTING);
    assertThat(phaseTracker.report(seconds(5)).detail()).contains("no channel with this key");
  }

  @Test
  void aViewerWhoStaysOutlastsAnEarlyStartAnEndAndACrash() {
    assertThat(staying.report(seconds(1)).phase()).isEqualTo(Phase.CONNECTING);
    assertThat(staying.report(seconds(5)).phase()).isEqualTo(Phase.OFFLINE);
    assertThat(staying.report(seconds(9000)).detail()).contains("192.0.2.1:7350", "by itself");
    staying.onState(ChannelState.LIVE, seconds(9001));
    assertThat(staying.report(seconds(9002)).phase()).isEqualTo(Phase.LIVE);
    staying.onState(ChannelState.ENDED, seconds(9003));
    assertThat(staying.report(seconds(9900)).phase()).isEqualTo(Phase.ENDED);
    staying.onState(ChannelState.LIVE, seconds(9901));
    assertThat(staying.report(seconds(9902)).phase()).isEqualTo(Phase.LIVE);
    staying.onState(ChannelState.RECONNECTING, seconds(9910));
    assertThat(staying.report(seconds(9929)).phase()).isEqualTo(Phase.RECONNECTING);
    assertThat(staying.report(seconds(9931)).phase()).isEqualTo(Phase.OFFLINE);
  }

  @Test
  void aViewerWhoStaysWaitsOutADenialButNotALinkWithoutItsSecret() {
    staying.onState(ChannelState.UNKNOWN_CHANNEL, seconds(1));
    assertThat(staying.report(seconds(5)).phase()).isEqualTo(Phase.OFFLINE);
    assertThat(staying.report(seconds(5)).detail()).contains("no channel with this key");
    staying.onState(ChannelState.LOCKED, seconds(6));
    assertThat(staying.report(seconds(7)).phase()).isEqualTo(Phase.FAILED);
  }

  @Test
  void theEndStandsWhateverFollows() {
    phaseTracker.onState(ChannelState.ENDED, seconds(5));
    phaseTracker.onState(ChannelState.RECONNECTING, seconds(6));

    assertThat(phaseTracker.report(seconds(999)).phase()).isEqualTo(Phase.ENDED);
  }
}
