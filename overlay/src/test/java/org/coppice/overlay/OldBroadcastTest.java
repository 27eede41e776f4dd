package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.Lan.Datagram;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.Stranger.Raw;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A former mirror has kept its grant and a recording, and offers them as the live channel. */
class OldBroadcastTest {
  private static final int HELLO = 0x10;
  private static final int WELCOME = 0x11;
  private static final int APPOINT = 0x13;
  private static final int JOIN = 0x20;
  private static final int ACCEPT = 0x21;
  private static final long HOUR_MS = 3_600_000;

  private final Lan lan = new Lan(1);
  private final Stranger former = new Stranger(lan, Address.ipv4(0xCB007101, 7350));
  private final List<Datagram> tape = new ArrayList<>();
  private Member source = lan.source(8_000_000);
  private Raw welcome;

  @BeforeEach
  void record() {
    Messenger common = former.links.common();
    common.on(APPOINT, in -> new Raw(WELCOME, in.raw(in.remaining())), (from, it) -> welcome = it);
    common.on(HELLO, in -> welcome, common::send);
    lan.broadcast().setRoots(List.of(former.address));
    Member recorder = lan.viewer(0);
    lan.streamTo(1, 1_000_000);
    lan.meddler =
        datagram -> {
          int type = datagram.bytes()[0];
          if (datagram.to().equals(recorder.address)
              && (type == Wire.DIGEST || type == Wire.FRAGMENT)) {
            tape.add(datagram);
          }
          return datagram;
        };
    lan.run(10);
    lan.meddler = datagram -> datagram;
    recorder.isAlive = false;
    source.isAlive = false;
    Messenger trees = former.links.open(Epoch.read(new WireReader(welcome.body())).tag(), true);
    trees.on(JOIN, in -> accept(in.u8()), trees::send);
  }

  /** From a root, with nobody to adopt and an empty lineage. */
  private static Raw accept(int tree) {
    return new Raw(
        ACCEPT, new WireWriter().u8(tree).i32(0).bool(false).raw(new byte[12]).toBytes());
  }

  /** Plays so many more seconds of the tape, at its own pace. */
  private void replay(Member viewer, double seconds) {
    long shiftNs = lan.nowNs - tape.get(0).atNs();
    for (long endNs = lan.nowNs + (long) (seconds * Nanos.SECOND);
        lan.nowNs < endNs;
        lan.run(0.01)) {
      while (tape.get(0).atNs() + shiftNs <= lan.nowNs) {
        former.send(viewer.address, tape.remove(0).bytes());
      }
    }
  }

  private Member viewerOf(Address... roots) {
    Member viewer = lan.host(0, Place.UNKNOWN).join(Role.PLAYER, null, null);
    viewer.channel.setRoots(List.of(roots));
    return viewer;
  }

  private boolean isFedBy(Member viewer, Address parent) {
    return viewer.status().parents().stream()
        .anyMatch(edge -> edge.peer().address().equals(parent));
  }

  @Test
  void itsWelcomeIsNotTakenUnasked() {
    source = lan.restartSource();
    Member viewer = viewerOf(source.address);
    lan.await(() -> viewer.status().state() == ChannelState.LIVE, 3);
    source.isAlive = false;
    long dropped = viewer.node.status().drops().get("unknown_sender");
    for (int i = 0; i < 10; i++) {
      former
          .links
          .common()
          .send(new Contact(viewer.node.id(), viewer.address, Place.UNKNOWN), welcome);
      replay(viewer, 0.3);
    }

    assertThat(isFedBy(viewer, former.address)).isFalse();
    assertThat(viewer.node.status().drops().get("unknown_sender")).isGreaterThan(dropped);
  }

  @Test
  void namedInTheLinkItStillCannotPlayAnHourOldRecording() {
    Member viewer = viewerOf(source.address, former.address);
    viewer.calendarOriginMs += HOUR_MS;
    replay(viewer, 4);

    assertThat(viewer.deliveries).isEmpty();
    assertThat(viewer.status().state()).isEqualTo(ChannelState.CONNECTING);
    assertThat(viewer.node.status().drops().get("outdated")).isPositive();
  }

  @Test
  void norOneWhoseDatesHaveWrapped() {
    Member viewer = viewerOf(former.address);
    viewer.calendarOriginMs += 1L << 32;
    replay(viewer, 4);

    assertThat(viewer.deliveries).isEmpty();
  }

  @Test
  void aViewerOfTheNextRunDoesNotGoBackDuringAnOutage() {
    source = lan.restartSource();
    Member viewer = viewerOf(source.address);
    lan.await(() -> viewer.status().state() == ChannelState.LIVE, 3);
    viewer.channel.setRoots(List.of(source.address, former.address));
    source.isAlive = false;
    replay(viewer, 4);

    assertThat(isFedBy(viewer, former.address)).isFalse();
    assertThat(viewer.status().state()).isEqualTo(ChannelState.RECONNECTING);
  }

  @Test
  void whatNoDateGivesAwayLastsOnlyUntilTheSourceAnswers() {
    Member viewer = viewerOf(source.address, former.address);
    viewer.calendarOriginMs = 0;
    replay(viewer, 3);
    assertThat(viewer.deliveries).as("the replay works on a viewer with no clock").isNotEmpty();

    source = lan.restartSource();
    replay(viewer, 5);
    assertThat(isFedBy(viewer, source.address)).isTrue();
    assertThat(isFedBy(viewer, former.address)).isFalse();
  }

  @Test
  void aWrongClockKeepsNobodyFromTheSourceItself() {
    source = lan.restartSource();
    Member viewer = viewerOf(source.address);
    viewer.calendarOriginMs += 1000 * HOUR_MS;

    lan.await(() -> !viewer.deliveries.isEmpty(), 3);
  }
}
