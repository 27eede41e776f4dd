package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coppice.overlay.api.RenditionChoice.AUTO;
import static org.coppice.overlay.api.RenditionChoice.BEST;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.Studio.Screen;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole nodes with renditions, on virtual time. */
class RenditionsTest {
  private static final long AMPLE = 20_000_000;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aViewerSwitchesByChoiceWithNoFrameLostOrRepeated(boolean isPrivate) {
    Studio studio = new Studio(1, AMPLE, isPrivate, 800_000, 150_000, 400_000);
    Screen screen = studio.viewer(0, new RenditionChoice.Rate(200_000));
    studio.await(() -> screen.plays(1), 2);
    assertThat(screen.member.status().renditions().all())
        .extracting(Rendition::number)
        .containsExactly(0, 2, 1);

    screen.member.channel.choose(BEST);
    studio.await(() -> screen.plays(0), 4);
    long delivered = screen.member.status().stream().delivered();
    screen.member.channel.choose(new RenditionChoice.Rate(400_000));
    studio.await(() -> screen.plays(2), 4);
    studio.run(0.5);

    assertThat(screen.gaps).isZero();
    ChannelStatus status = screen.member.status();
    assertThat(status.renditions().switches()).isEqualTo(2);
    assertThat(status.renditions().playingBitsPerSecond()).isEqualTo(400_000);
    assertThat(status.stream().delivered()).isGreaterThan(delivered);
    assertThat(carried(screen.member)).containsExactly(2);
    assertThat(studio.source.status().children()).isEmpty();

    studio.lan.broadcast().end();
    studio.await(() -> screen.member.status().state() == ChannelState.ENDED, 1);
    studio.await(() -> studio.source.hasLeft, 1);
  }

  @ParameterizedTest
  @CsvSource({"1, 500, 0.3", "2, 100, 1.2"})
  void aLineThatFallsAndRecoversCostsUnderThreeSecondsOfPicture(
      long seed, int queueMs, double phase) {
    Studio studio = new Studio(seed, AMPLE, false, 4_000_000, 2_000_000, 600_000);
    Screen screen = studio.viewer(10_000_000, AUTO);
    screen.downlink = 10_000_000;
    screen.modemQueueNs = Nanos.millis(queueMs);
    studio.await(() -> screen.plays(0), 3);
    studio.run(1 + phase);

    screen.downlink = 1_500_000;
    studio.await(() -> screen.plays(2), 3);
    int gaps = screen.gaps;
    studio.run(14);
    assertThat(screen.gaps).as("gaps while it tries upwards in vain").isEqualTo(gaps);
    assertThat(screen.switches).isEqualTo(1);

    screen.downlink = 10_000_000;
    studio.await(() -> screen.plays(0), 30);
    assertThat(screen.gaps).isEqualTo(gaps);
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "2, 1.5"})
  void sixViewersWhoForwardNothingAllGetAPictureFromNineMegabits(long seed, double apart) {
    Studio studio = new Studio(seed, 9_000_000, false, 3_000_000, 300_000);
    List<Screen> screens = new ArrayList<>();
    while (screens.size() < 6) {
      screens.add(studio.viewer(0, AUTO));
      studio.run(apart);
    }
    studio.await(() -> screens.stream().allMatch(Screen::isLive), 4);
    studio.await(() -> screens.stream().anyMatch(screen -> screen.plays(0)), 30);
    studio.run(4);

    assertThat(screens)
        .allMatch(screen -> screen.isLive() && screen.gaps == 0 && screen.switches < 2);
    assertThat(studio.source.peakBitsPerSecond).isLessThanOrEqualTo(9_000_000);
  }

  @Test
  void aViewerWithUploadStaysHighAndHelpsWhereTheSourceCannot() {
    Studio studio = new Studio(1, 2_600_000, false, 1_000_000, 150_000);
    Screen rich = studio.viewer(AMPLE, AUTO);
    studio.await(() -> rich.plays(0), 3);
    List<Screen> poor =
        Stream.generate(() -> studio.viewer(0, new RenditionChoice.Rate(150_000)))
            .limit(6)
            .toList();

    studio.await(() -> poor.stream().allMatch(screen -> screen.plays(1)), 20);
    assertThat(rich.member.channel.status(1).children()).isNotEmpty();
    assertThat(rich.plays(0)).isTrue();
    assertThat(rich.switches + rich.gaps).isZero();
  }

  @Test
  void aRenditionCanBeAddedLateAndDropped() {
    Studio studio = new Studio(1, AMPLE, false, 400_000);
    Screen screen = studio.viewer(0, new RenditionChoice.Rate(100_000));
    studio.await(() -> screen.plays(0), 2);
    assertThat(screen.member.status().renditions().all()).isEmpty();

    studio.add(100_000);
    studio.await(() -> screen.plays(1), 6);
    assertThat(screen.gaps).isZero();

    studio.inputs.get(0).drop();
    studio.await(() -> screen.plays(0), 2);
    assertThat(screen.member.status().renditions().all()).isEmpty();
    assertThat(screen.member.status().state()).isNotEqualTo(ChannelState.ENDED);
  }

  @Test
  void aSourceRefusesAFourthRenditionAndOneWithNoRate() {
    Studio studio = new Studio(1, AMPLE, false, 400_000, 300_000, 200_000);
    assertThatThrownBy(() -> studio.add(0)).hasMessageContaining("above 0");
    studio.add(100_000);
    assertThatThrownBy(() -> studio.add(50_000)).hasMessageContaining("at most 3");
  }

  @Test
  void relaysAndMirrorsCarryWhatTheirUploadAllowsAndTapIt() {
    Studio studio = new Studio(1, AMPLE, false, 800_000, 400_000, 100_000);
    Member mirror = studio.lan.host(AMPLE, Place.UNKNOWN).join(Role.MIRROR, null, null);
    studio.lan.broadcast().setRoots(List.of(mirror.address));
    Member relay =
        studio.lan.host(3_500_000, Place.UNKNOWN).join(Role.RELAY, studio.source.address, null);
    List<Delivery> tapped = new ArrayList<>();
    relay.channel.tap(2, tapped::add);
    studio.run(2);
    Screen screen = studio.viewer(0, new RenditionChoice.Rate(400_000), mirror.address);

    studio.await(() -> screen.plays(1) && !tapped.isEmpty(), 4);
    assertThat(carried(mirror)).containsExactly(0, 1, 2);
    assertThat(carried(relay)).containsExactly(0, 2);
    assertThat(ByteBuffer.wrap(tapped.get(0).bytes()).getInt()).isEqualTo(2);
  }

  @Test
  void noticesAndTheCountAreOneForAllRenditions() {
    Studio studio = new Studio(1, AMPLE, false, 400_000, 100_000);
    List<Screen> screens =
        List.of(studio.viewer(0, BEST), studio.viewer(0, new RenditionChoice.Rate(100_000)));
    studio.await(() -> screens.get(0).plays(0) && screens.get(1).plays(1), 2);
    studio.lan.broadcast().setMessage("Hello");

    studio.await(
        () ->
            screens.stream()
                .map(screen -> screen.member.status())
                .allMatch(
                    it -> it.audience().size() == 2 && it.notices().message().equals("Hello")),
        10);
    assertThat(studio.lan.broadcast().joined()).isEqualTo(2);
  }

  private static List<Integer> carried(Member member) {
    return member.status().renditions().all().stream()
        .filter(Rendition::isCarried)
        .map(Rendition::number)
        .toList();
  }
}
