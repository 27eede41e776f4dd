package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OneHopTest {
  @Test
  void aFifthLostEachWayIsRepairedWithinAShortDeadline() {
    Lan lan = new Lan(1);
    lan.delayNs = Nanos.millis(40);
    lan.source(20_000_000, new Layout(9, 1, Nanos.millis(300)), false);
    Member viewer = lan.viewer(0);
    lan.streamTo(1, 4_000_000);
    lan.loss = 0.2;
    lan.run(20);

    long inTime = viewer.delaysNs.stream().filter(delayNs -> delayNs <= Nanos.millis(300)).count();
    assertThat((double) inTime / (viewer.deliveries.size() + viewer.status().stream().lost()))
        .isGreaterThan(0.997);
  }

  @Test
  void theWireCostsLessThanAQuarterMore() {
    Lan lan = new Lan(1);
    lan.source(20_000_000);
    Member viewer = lan.viewer(0);
    lan.streamTo(1, 4_000_000);
    lan.run(5);

    assertThat((double) viewer.node.status().receivedBytes() / viewer.output.size())
        .isBetween(1.2, 1.25);
    assertThat(Collections.max(viewer.delaysNs) - lan.delayNs)
        .isLessThanOrEqualTo(Nanos.millis(60));
  }

  @ParameterizedTest
  @ValueSource(longs = {32_000, 50_000_000})
  void radioAndHeavyVideoBothPassARelayFromAColdStart(long rate) {
    Lan lan = new Lan(1);
    Member source = lan.source(3 * rate + 1_000_000);
    lan.host(rate + 1_000_000, Place.UNKNOWN).join(Role.RELAY, source.address, null);
    Member viewer = lan.viewer(0);
    lan.streamTo(2, rate);
    lan.run(2);

    viewer.assertGot(lan.end());
  }

  @Test
  void aLateJoinerStartsAtOnceFromTheLastStartWithItsPreamble() {
    Lan lan = new Lan(1);
    lan.source(8_000_000);
    lan.streamTo(0, 752_000);
    lan.run(5.2);
    Member late = lan.viewer(0);

    lan.await(() -> !late.deliveries.isEmpty(), 0.5);
    assertThat(late.deliveries.get(0).preamble()).containsExactly(42);
    lan.run(1.5);
    assertThat(late.delaysNs.get(late.delaysNs.size() - 1)).isLessThan(Nanos.millis(200));
    byte[] stream = lan.end();
    late.assertGot(Arrays.copyOfRange(stream, 2000 * Broadcast.PACKET_BYTES, stream.length));
  }

  @Test
  void anOutageIsGivenUpAndAnnouncedAndBuildsNoBacklog() {
    Lan lan = new Lan(1);
    lan.source(8_000_000);
    Member viewer = lan.viewer(0);
    lan.streamTo(1, 500_000);
    lan.run(1);
    lan.loss = 1;
    lan.run(20);
    assertThat(viewer.status().state()).isEqualTo(ChannelState.RECONNECTING);
    lan.loss = 0;
    lan.run(5);

    assertThat(viewer.status().state()).isEqualTo(ChannelState.LIVE);
    assertThat(viewer.status().stream().lost()).isGreaterThan(150);
    assertThat(viewer.deliveries).filteredOn(Delivery::afterGap).hasSize(1);
    assertThat(viewer.delaysNs.get(viewer.delaysNs.size() - 1)).isLessThan(Nanos.millis(200));
  }

  @Test
  void aPathLongerThanTheLatencyLengthensTheDeadline() {
    Lan lan = new Lan(1);
    lan.delayNs = Nanos.millis(300);
    lan.source(8_000_000, new Layout(9, 1, Nanos.millis(200)), false);
    Member viewer = lan.viewer(0);
    lan.streamTo(1, 500_000);
    lan.run(4);

    assertThat(viewer.status().stream().deadlineNs()).isGreaterThan(Nanos.millis(320));
    assertThat(viewer.status().stream().delayNs()).isBetween(Nanos.millis(300), Nanos.millis(350));
    viewer.assertGot(lan.end());
  }

  @Test
  void aViewerWhosePortChangesLosesNothing() {
    Lan lan = new Lan(1);
    lan.source(8_000_000);
    Member viewer = lan.viewer(0);
    lan.streamTo(1, 500_000);
    lan.run(1);
    viewer.address = Address.ipv4(0xC6130001, 4242);
    lan.run(2);

    viewer.assertGot(lan.end());
  }

  @Test
  void aMirrorServesViewersWhoCannotReachTheSource() {
    Lan lan = new Lan(1);
    Member source = lan.source(1_500_000);
    Member mirror = lan.host(20_000_000, Place.UNKNOWN).join(Role.MIRROR, null, null);
    List<Member> viewers =
        Stream.generate(() -> lan.host(0, Place.UNKNOWN).join(Role.PLAYER, mirror.address, null))
            .limit(4)
            .toList();
    lan.run(4);
    assertThat(viewers).allMatch(viewer -> viewer.status().state() == ChannelState.CONNECTING);
    source.channel.setRoots(List.of(mirror.address));
    lan.streamTo(4, 500_000);
    lan.run(2);

    assertThat(source.status().children())
        .hasSize(Layout.DEFAULT.trees())
        .allMatch(edge -> edge.peer().id().equals(mirror.node.id()));
    assertThat(lan.broadcast().joined()).isEqualTo(4);
    byte[] stream = lan.end();
    viewers.forEach(viewer -> viewer.assertGot(stream));
  }
}
