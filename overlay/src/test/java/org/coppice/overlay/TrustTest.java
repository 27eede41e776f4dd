package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coppice.overlay.Lan.Datagram;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.junit.jupiter.api.Test;

class TrustTest {
  @Test
  void aRelayThatAltersFragmentsIsShunnedAndCostsNothing() {
    Lan lan = new Lan(1);
    lan.source(8_000_000);
    Member forger = lan.viewer(8_000_000);
    Member viewer = lan.viewer(0);
    lan.streamTo(2, 500_000);
    lan.await(() -> !viewer.hasAllParentsBut(forger), 3);
    lan.meddler =
        datagram -> {
          byte[] bytes = datagram.bytes().clone();
          bytes[bytes.length - 1] ^=
              (byte) (datagram.from().equals(forger.address) && bytes[0] == Wire.FRAGMENT ? 1 : 0);
          return new Datagram(datagram.atNs(), datagram.from(), datagram.to(), bytes);
        };

    lan.await(() -> viewer.hasAllParentsBut(forger), 2);
    assertThat(viewer.node.status().drops().get("forged")).isPositive();
    viewer.assertGot(lan.end());
  }

  @Test
  void aPrivateChannelIsCarriedUnreadAndOpensOnlyWithItsSecret() {
    Lan lan = new Lan(1);
    Address root = lan.source(8_000_000, Layout.DEFAULT, true).address;
    Member relay = lan.host(8_000_000, Place.UNKNOWN).join(Role.RELAY, root, null);
    Member invited = lan.host(0, Place.UNKNOWN).join(Role.PLAYER, root, Golden.KEY.channelSecret());
    Member guesser =
        lan.host(0, Place.UNKNOWN)
            .join(Role.PLAYER, root, new SigningKey(Golden.filled(1)).channelSecret());
    List<String> seen = new ArrayList<>();
    lan.meddler = record(datagram -> seen.add(HexFormat.of().formatHex(datagram.bytes())));
    lan.streamTo(2, 300_000);
    lan.run(2);

    assertThat(relay.status().children()).isNotEmpty();
    assertThat(guesser.status().state()).isEqualTo(ChannelState.LOCKED);
    invited.assertGot(lan.end());
    assertThat(seen).noneMatch(hex -> hex.contains("21".repeat(16)));
  }

  @Test
  void aLinkWithAnotherKeyIsDenied() {
    Lan lan = new Lan(1);
    Address root = lan.source(8_000_000).address;
    Member viewer = lan.host(0, Place.UNKNOWN);
    viewer.channel =
        viewer.node.join(
            new Subscription(
                new SigningKey(Golden.filled(1)).channelKey(), Role.PLAYER, List.of(root), null, 1),
            viewer);

    lan.await(() -> viewer.status().state() == ChannelState.UNKNOWN_CHANNEL, 3);
  }

  @Test
  void aSpoofedAddressGetsNoMoreBytesThanWereSentInItsName() {
    Lan lan = new Lan(1);
    Member source = lan.source(8_000_000);
    Member spoofer = lan.viewer(0);
    Address victim = Address.ipv4(0xC0000263, 53);
    long[] bytes = new long[2];
    lan.meddler =
        datagram -> {
          boolean isSpoofed = datagram.from().equals(spoofer.address);
          bytes[isSpoofed ? 0 : 1] += datagram.bytes().length;
          return isSpoofed
              ? new Datagram(datagram.atNs(), victim, source.address, datagram.bytes())
              : datagram;
        };
    lan.streamTo(0, 500_000);
    lan.run(5);

    assertThat(bytes[1]).isPositive().isLessThanOrEqualTo(bytes[0]);
    assertThat(source.node.status().links()).isZero();
  }

  @Test
  void publicViewersAreNeverSentToTheBroadcastersOwnLoopbackPlayer() {
    Lan lan = new Lan(1);
    Address root = lan.source(8_000_000).address;
    Member local =
        lan.host(Address.ipv4(0x7F000001, 5000), 8_000_000, Place.UNKNOWN)
            .join(Role.PLAYER, root, null);
    lan.streamTo(1, 500_000);
    Member remote = lan.viewer(8_000_000);
    Set<Address> sentTo = new HashSet<>();
    lan.meddler =
        datagram -> {
          sentTo.add(datagram.from().equals(remote.address) ? datagram.to() : root);
          return datagram.from().equals(local.address) && !datagram.to().equals(root)
              ? null
              : datagram;
        };
    lan.run(6);

    assertThat(remote.hasAllParentsBut(local)).isTrue();
    assertThat(sentTo).containsExactly(root);
  }

  @Test
  void replayedAndMutatedDatagramsChangeNothing() {
    Lan lan = new Lan(1);
    Member source = lan.source(8_000_000);
    Member viewer = lan.viewer(0);
    List<Datagram> heard = new ArrayList<>();
    lan.meddler = record(heard::add);
    lan.streamTo(1, 300_000);
    for (int i = 0; i < 20_000; i++) {
      Datagram old = heard.get(lan.random.nextInt(heard.size()));
      byte[] bytes =
          i % 3 == 0
              ? Arrays.copyOf(old.bytes(), 1 + lan.random.nextInt(1300))
              : old.bytes().clone();
      bytes[lan.random.nextInt(bytes.length)] ^= (byte) (i % 2 * lan.random.nextInt(256));
      (old.to().equals(viewer.address) ? viewer : source)
          .node.onDatagram(old.from(), bytes, lan.nowNs);
      lan.run(i % 8 == 0 ? 0.002 : 0);
    }

    viewer.assertGot(lan.end());
    assertThat(viewer.node.status().drops())
        .extractingByKeys("replayed", "unauthentic", "forged", "malformed")
        .allMatch(count -> count > 0);
  }

  @Test
  void aForgeryUnderAnotherChannelsTagDoesNotCutAMirrorFromItsSource() {
    Lan lan = new Lan(1);
    Member source = lan.source(8_000_000);
    Member mirror = lan.host(20_000_000, Place.UNKNOWN).join(Role.MIRROR, null, null);
    lan.broadcast().setRoots(List.of(mirror.address));
    SigningKey otherKey = new SigningKey(Golden.filled(1));
    Member other = lan.host(8_000_000, Place.UNKNOWN);
    other.node.broadcast(new BroadcastConfig(otherKey, Layout.DEFAULT, "", false, false, 0), other);
    mirror.node.join(
        new Subscription(otherKey.channelKey(), Role.RELAY, List.of(other.address), null, 1),
        mirror);
    Member viewer = lan.host(0, Place.UNKNOWN).join(Role.PLAYER, mirror.address, null);
    List<byte[]> digests = new ArrayList<>();
    lan.meddler =
        record(
            datagram -> {
              if (datagram.from().equals(other.address) && datagram.bytes()[0] == Wire.DIGEST) {
                digests.add(datagram.bytes());
              }
            });
    lan.await(() -> viewer.hasAllParentsBut(source), 5);
    lan.streamTo(0, 500_000);
    byte[] forged = digests.get(digests.size() - 1).clone();
    forged[forged.length - 1] ^= 1;
    mirror.node.onDatagram(source.address, forged, lan.nowNs);
    lan.run(3);

    assertThat(mirror.node.status().drops()).containsEntry("forged", 1L);
    viewer.assertGot(lan.end());
  }

  @Test
  void aBystanderCannotReadAControlMessage() {
    Lan lan = new Lan(1);
    Member source = lan.source(8_000_000);
    Member viewer = lan.viewer(0);
    List<String> seen = new ArrayList<>();
    lan.meddler = record(datagram -> seen.add(HexFormat.of().formatHex(datagram.bytes())));
    lan.broadcast().setTitle("zzzzzzzz");
    lan.await(() -> viewer.status().notices().title().equals("zzzzzzzz"), 3);

    String key = HexFormat.of().formatHex(source.status().key().bytes());
    assertThat(seen)
        .isNotEmpty()
        .noneMatch(hex -> hex.contains("7a".repeat(8)) || hex.contains(key));
  }

  @Test
  void aCrowdOfStrangersFillsNoTableAndTakesNoMoreThanTheUpload() {
    Lan lan = new Lan(1);
    lan.source(8_000_000);
    Member viewer = lan.viewer(1_000_000);
    lan.streamTo(1, 300_000);
    int mostEntries = 0;
    for (int i = 0; i < 600; i++) {
      Stranger stranger = new Stranger(lan, Address.ipv4(0x0B000001 + (i << 8), 7350));
      Contact target = new Contact(viewer.node.id(), viewer.address, Place.UNKNOWN);
      for (int hello = 0; hello < 20; hello++) {
        stranger.links.common().send(target, new Stranger.Raw(0x10, Golden.filled(hello)));
      }
      lan.run(0.004);
      mostEntries = Math.max(mostEntries, viewer.node.status().stateEntries());
    }

    assertThat(mostEntries).isBetween(60, 150);
    assertThat(viewer.peakBitsPerSecond).isBetween(500_000L, 1_000_000L);
    viewer.assertGot(lan.end());
  }

  private static Function<Datagram, Datagram> record(Consumer<Datagram> recorder) {
    return datagram -> {
      recorder.accept(datagram);
      return datagram;
    };
  }
}
