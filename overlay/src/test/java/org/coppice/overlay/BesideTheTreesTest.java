package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.SpareUpload;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;
import org.junit.jupiter.api.Test;

/** A host reads the stream that its node carries, and sends it on with the upload that is left. */
class BesideTheTreesTest {
  private static final long LINE = 8_000_000;
  private static final long STREAM = 1_000_000;

  private final Lan lan = new Lan(1);

  @Test
  void aTapOnASourceOrRelayGetsTheStreamFromTheLastStart() {
    Member source = lan.source(LINE);
    Member relay = lan.host(LINE, Place.UNKNOWN).join(Role.RELAY, source.address, null);
    assertThat(relay.channel.isPublic()).as("before a root has answered").isFalse();
    lan.streamTo(1, STREAM);
    lan.run(2.5);
    List<List<Delivery>> taps = List.of(new ArrayList<>(), new ArrayList<>());
    source.channel.tap(taps.get(0)::add);
    relay.channel.tap(taps.get(1)::add);
    lan.run(1);
    byte[] stream = lan.end();

    assertThat(relay.channel.isPublic()).isTrue();
    for (List<Delivery> tap : taps) {
      assertThat(tap.get(0).preamble()).containsExactly(42);
      assertThat(ByteBuffer.wrap(tap.get(0).bytes()).getInt()).isEqualTo(1000);
      assertThat(tap.subList(1, tap.size())).noneMatch(Delivery::afterGap);
      ByteArrayOutputStream got = new ByteArrayOutputStream();
      tap.forEach(delivery -> got.writeBytes(delivery.bytes()));
      assertThat(ByteBuffer.wrap(got.toByteArray()))
          .isEqualTo(ByteBuffer.wrap(stream).position(1000 * 188));
    }
  }

  @Test
  void aTapOutlastsARestartAndEndsWhenItIsTakenAway() {
    Member source = lan.source(LINE);
    Member relay = lan.host(LINE, Place.UNKNOWN).join(Role.RELAY, source.address, null);
    List<Delivery> tap = new ArrayList<>();
    relay.channel.tap(tap::add);
    lan.streamTo(1, STREAM);
    lan.await(() -> !tap.isEmpty(), 5);
    lan.restartSource();
    lan.run(0.5);
    tap.clear();
    lan.await(() -> !tap.isEmpty(), 10);
    assertThat(tap.get(0).afterGap()).isTrue();
    assertThat(tap.get(0).preamble()).isNotNull();

    relay.channel.tap(null);
    tap.clear();
    lan.run(2);
    assertThat(tap).isEmpty();
  }

  @Test
  void aPrivateChannelGivesATapNothing() {
    Member source = lan.source(LINE, Layout.DEFAULT, true);
    Member relay = lan.host(LINE, Place.UNKNOWN).join(Role.RELAY, source.address, null);
    List<Delivery> tap = new ArrayList<>();
    source.channel.tap(tap::add);
    relay.channel.tap(tap::add);
    lan.streamTo(1, STREAM);
    lan.run(2);

    assertThat(relay.status().stream().delivered()).isPositive();
    assertThat(tap).isEmpty();
    assertThat(List.of(source, relay)).noneMatch(member -> member.channel.isPublic());
  }

  @Test
  void aGreedyHostGetsWhatTheTreesLeaveAndNoMore() {
    Member source = lan.source(LINE);
    List<Member> viewers = List.of(lan.viewer(0), lan.viewer(0), lan.viewer(0));
    lan.streamTo(3, STREAM);
    SpareUpload spare = source.node.spareUpload();
    long before = source.node.status().totalSentBytes();
    long taken = 0;
    for (int step = 0; step < 1000; step++) {
      lan.run(0.004);
      taken += spare.take(1_000_000);
    }

    assertThat(source.node.status().sentBytes()).containsEntry(Priority.WEB, taken);
    assertThat(8 * (source.node.status().totalSentBytes() - before) / 4)
        .isBetween(LINE * 9 / 10, LINE);
    byte[] stream = lan.end();
    viewers.forEach(viewer -> viewer.assertGot(stream));
  }

  @Test
  void aRootKeepsOneStreamBackAndPromisesNoChildWhatIsReserved() {
    Member source = lan.source(LINE);
    lan.streamTo(0, STREAM);
    lan.run(3);
    SpareUpload spare = source.node.spareUpload();
    long room = spare.bitsPerSecond();
    assertThat(LINE * 8 / 10 - room).isBetween(STREAM, 2 * STREAM);

    int slots = source.status().slots();
    spare.reserve(LINE * 4 / 10);
    assertThat(source.status().slots()).isBetween(slots / 2 - 1, slots / 2 + 1);
    assertThat(spare.bitsPerSecond()).isEqualTo(room);
  }
}
