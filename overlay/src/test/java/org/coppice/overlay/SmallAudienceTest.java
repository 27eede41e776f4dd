package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SmallAudienceTest {
  private static final long LINE = 8_000_000;
  private static final long STREAM = 2_000_000;
  private static final Layout SIX_TREES = new Layout(6, 1, Nanos.SECOND);

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 12})
  void everyViewerGetsEveryByteInTimeWithinItsLimit(int size) {
    Lan lan = new Lan(size);
    lan.source(LINE);
    List<Member> viewers = audience(lan, size);
    lan.streamTo(size, STREAM);
    lan.run(4);
    for (Member viewer : viewers) {
      assertThat(viewer.status().children())
          .allMatch(edge -> edge.isLoan() || edge.tree() == viewer.status().color());
    }
    byte[] stream = lan.end();

    for (Member viewer : viewers) {
      viewer.assertGot(stream);
      assertThat(Collections.max(viewer.delaysNs)).isLessThan(Nanos.millis(500));
      assertThat(viewer.status().state()).isEqualTo(ChannelState.ENDED);
    }
    assertThat(lan.members).allMatch(member -> member.peakBitsPerSecond <= LINE);
    assertThat(lan.members.get(0).hasLeft).isTrue();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void killingTheBusiestViewerCostsNothingAndIsMendedInTwoSeconds(long seed) {
    Lan lan = new Lan(seed);
    lan.source(LINE);
    List<Member> viewers = audience(lan, 12);
    lan.streamTo(12, STREAM);
    lan.run(3);
    Member busiest = takeBusiest(viewers);
    busiest.isAlive = false;

    lan.await(() -> viewers.stream().allMatch(viewer -> viewer.hasAllParentsBut(busiest)), 2);
    byte[] stream = lan.end();
    viewers.forEach(viewer -> viewer.assertGot(stream));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 19, 45, 62})
  void threeRelaysDyingAtOnceUnderLossCostNothing(long seed) {
    Lan lan = new Lan(seed);
    lan.source(LINE);
    List<Member> viewers = audience(lan, 12);
    lan.streamTo(12, STREAM);
    lan.loss = 0.05;
    lan.run(3);
    for (int i = 0; i < 3; i++) {
      takeBusiest(viewers).isAlive = false;
    }
    lan.run(4);

    byte[] stream = lan.end();
    viewers.forEach(viewer -> viewer.assertGot(stream));
    assertThat(viewers).anyMatch(viewer -> viewer.status().stream().byParent() > 0);
    assertThat(viewers).anyMatch(viewer -> viewer.status().stream().byFec() > 0);
  }

  @Test
  void aLeavingRelayHandsItsChildrenOverFirst() {
    Lan lan = new Lan(5);
    lan.source(LINE, SIX_TREES, false);
    List<Member> viewers = audience(lan, 12);
    lan.streamTo(12, STREAM);
    lan.run(2);
    Member busiest = takeBusiest(viewers);
    busiest.channel.leave();

    lan.await(() -> busiest.hasLeft, 2.5);
    assertThat(viewers).allMatch(viewer -> viewer.hasAllParentsBut(busiest));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void twoAsesSettleWithAboutOneEdgeIntoEachPerTree(long seed) {
    Lan lan = new Lan(seed);
    lan.source(1_600_000, SIX_TREES, false);
    List<Place> places = new ArrayList<>();
    for (int i = 0; i < 14; i++) {
      places.add(new Place(seed % 2 == 0 && i >= 7 ? "DE" : "CH", 64_500 + i / 7));
    }
    Collections.shuffle(places, lan.random);
    lan.streamTo(0, 400_000);
    List<Member> viewers = new ArrayList<>();
    for (Place place : places) {
      viewers.add(lan.viewer(1_600_000, place));
      lan.run(seed < 3 ? 0 : 0.4);
    }
    lan.run(15);

    Map<Place, Long> entering = new HashMap<>();
    for (Member viewer : viewers) {
      Place own = viewer.node.status().place();
      assertThat(viewer.status().parents()).hasSize(6);
      entering.merge(
          own,
          viewer.status().parents().stream()
              .filter(edge -> edge.tree() < 5 && !edge.peer().place().equals(own))
              .count(),
          Long::sum);
    }
    assertThat(entering.values()).containsExactly(5L, 5L);
  }

  @Test
  void aNewcomerToAFullChannelIsToldAndHarmsNobody() {
    Lan lan = new Lan(1);
    lan.source(4_500_000);
    Member first = lan.viewer(0);
    lan.streamTo(1, STREAM);
    lan.run(3);
    Member second = lan.viewer(0);
    lan.await(() -> second.status().state() == ChannelState.FULL, 6);
    assertThat(first.status().stream().lost()).isZero();

    first.channel.leave();
    lan.await(() -> second.status().state() == ChannelState.LIVE, 6);
  }

  @Test
  void thoseWhoWaitCostTheSourceLittleAndOneGetsTheSlotsThatComeFree() {
    Lan lan = new Lan(1);
    Member source = lan.source(4_500_000);
    Member first = lan.viewer(0);
    lan.streamTo(1, STREAM);
    lan.run(3);
    List<Member> waiting = IntStream.range(0, 10).mapToObj(i -> lan.viewer(0)).toList();
    lan.run(25);
    assertThat(waiting).allMatch(viewer -> viewer.status().state() == ChannelState.FULL);
    long before = source.node.status().sentBytes().get(Priority.CONTROL);
    lan.run(20);
    long bytes = source.node.status().sentBytes().get(Priority.CONTROL) - before;
    assertThat(8 * bytes / 20 / waiting.size()).as("bit/s for each").isLessThan(1000);
    first.channel.leave();
    lan.await(
        () -> waiting.stream().anyMatch(viewer -> viewer.status().state() == ChannelState.LIVE),
        15);
  }

  @Test
  void aRelayThatOnlyGossipFeedsGivesUpItsChildrenUntilTheTreesFeedItAgain() {
    Lan lan = new Lan(1);
    lan.source(LINE, SIX_TREES, false);
    List<Member> viewers = audience(lan, 12);
    lan.streamTo(12, 500_000);
    lan.run(5);
    Member victim = takeBusiest(viewers);
    lan.meddler =
        datagram -> {
          boolean isOnTree =
              datagram.bytes()[0] == Wire.DIGEST || datagram.bytes()[0] == Wire.FRAGMENT;
          return isOnTree && datagram.to().equals(victim.address) ? null : datagram;
        };
    lan.await(() -> victim.status().color() == null, 2);
    lan.run(1);
    assertThat(victim.status().children()).isEmpty();
    lan.meddler = datagram -> datagram;
    lan.await(() -> victim.status().color() != null, 3);
    byte[] stream = lan.end();
    viewers.forEach(viewer -> viewer.assertGot(stream));
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "2, 0", "2, 1", "3, 1", "16, 3"})
  void anyLayoutCarriesTheStreamThroughLoss(int trees, int spareTrees) {
    Lan lan = new Lan(trees);
    lan.source(LINE, new Layout(trees, spareTrees, Nanos.SECOND), false);
    List<Member> viewers = audience(lan, 4);
    lan.streamTo(4, 500_000);
    lan.loss = 0.03;
    lan.run(3);

    byte[] stream = lan.end();
    viewers.forEach(viewer -> viewer.assertGot(stream));
  }

  /** Nine who forward, then three who do not, in any order. */
  private static List<Member> audience(Lan lan, int size) {
    List<Long> uploads =
        new ArrayList<>(IntStream.range(0, size).mapToObj(i -> i < 9 ? LINE : 0L).toList());
    Collections.shuffle(uploads, lan.random);
    return uploads.stream().map(lan::viewer).collect(Collectors.toList());
  }

  private static Member takeBusiest(List<Member> viewers) {
    Member busiest =
        Collections.max(
            viewers, Comparator.comparingInt(viewer -> viewer.status().children().size()));
    viewers.remove(busiest);
    return busiest;
  }
}
