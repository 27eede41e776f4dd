package org.coppice.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.coppice.node.dashboard.Hint;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Shortage;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

/** Nine viewers get a stream of 4 Mbit/s from a source with 20M. */
class WaitlistTest {
  private static final long UPLOAD = 20_000_000;

  private final List<String> warnings = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private boolean canAddRendition = true;
  private final Waitlist waitlist = new Waitlist(warnings::add, notes::add, () -> canAddRendition);
  private long usable = UPLOAD;
  private int second;

  private void pass(int seconds, int waiting, int walledIn) {
    Contact child = new Contact(new NodeId(0, 1), Address.ipv4(1, 1), Place.UNKNOWN);
    ChannelStatus channel =
        new ChannelStatus(
            new ChannelKey(new byte[32]),
            Role.SOURCE,
            ChannelState.LIVE,
            new Layout(1, 0, Nanos.SECOND),
            false,
            Notices.NONE,
            Audience.NOBODY,
            null,
            0,
            0,
            List.of(),
            List.of(new Edge(0, child, 0, 1, 9)),
            new StreamStatus(1, 0, 0, 0, 0, 1, 4_000_000, 0, 0),
            new Shortage(waiting, walledIn, waiting * 5_100_000L));
    for (int end = second + seconds; second < end; second++) {
      waitlist.onStatus(channel, UPLOAD, usable, Nanos.seconds(second));
    }
  }

  @Test
  void aLastingShortageIsToldOnceWithTheRatesThatWouldEndIt() {
    pass(120, 3, 0);

    Hint hint = waitlist.hint().orElseThrow();
    assertThat(hint.trouble()).startsWith("3 viewers wait for a place");
    assertThat(hint.remedies())
        .containsExactly(
            "Add --rendition 1000k, so that they get a smaller picture.",
            "Lower the encoder's rate to about 3 Mbit/s, or use --bitrate 3000k.",
            "Raise --upload from 20 Mbit/s to about 36 Mbit/s, if your line can send that.",
            "Run a relay or a mirror with about 20 Mbit/s of upload.");
    assertThat(warnings).singleElement().asString().contains(hint.remedies());
  }

  @Test
  void aMachineThatHasDroppedARenditionIsNotAskedForAnother() {
    canAddRendition = false;
    pass(5, 3, 0);

    assertThat(warnings).singleElement().asString().doesNotContain("--rendition");
  }

  @Test
  void newcomersWhoWaitForAMomentAreNotMentioned() {
    for (int i = 0; i < 20; i++) {
      pass(1, 0, 0);
      pass(2, 1, 0);
      assertThat(waitlist.hint()).isEmpty();
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void aCountThatComesAndGoesIsShownSteadilyAndItsEndIsToldOnce() {
    pass(5, 2, 0);
    for (int i = 0; i < 20; i++) {
      pass(6, i % 2, 0);
      assertThat(waitlist.waiting()).isEqualTo(2);
      pass(1, 2, 0);
    }
    assertThat(notes).isEmpty();

    pass(60, 0, 0);

    assertThat(waitlist.hint()).isEmpty();
    assertThat(warnings).hasSize(1);
    assertThat(notes).hasSize(1);
  }

  @Test
  void aFallingCountDoesNotVanishWhileAnybodyStillAsks() {
    pass(5, 2, 0);
    for (int i = 0; i < 10; i++) {
      pass(1, 1, 0);
      pass(3, 0, 0);
      assertThat(waitlist.hint()).isPresent();
    }
    assertThat(waitlist.waiting()).isEqualTo(1);
  }

  @Test
  void aGrowingOrReturningShortageIsToldAtMostOnceAMinute() {
    for (int waiting = 1; waiting <= 1024; waiting *= 2) {
      pass(5, waiting, 0);
    }
    assertThat(waitlist.waiting()).isEqualTo(1024);
    assertThat(warnings).hasSize(1);
    pass(10, 1024, 0);
    assertThat(warnings).hasSize(2).last().asString().startsWith("1024 viewers");

    pass(15, 0, 0);
    pass(15, 1, 0);
    pass(15, 0, 0);
    assertThat(warnings).hasSize(2);
    assertThat(notes).hasSize(1);
  }

  @Test
  void viewersBehindSymmetricNatsCallForARelayWithoutANat() {
    pass(5, 3, 2);

    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("2 of them are behind symmetric NATs", "of upload, on a host without a NAT.");
  }

  @Test
  void aLineThatIsAlreadyOverloadedIsNotAskedForMore() {
    usable = UPLOAD / 2;
    pass(5, 1, 0);

    assertThat(warnings)
        .singleElement()
        .asString()
        .startsWith("1 viewer waits")
        .doesNotContain("--upload");
  }
}
