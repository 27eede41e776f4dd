package org.coppice.overlay.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Inspector;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BlockTest {
  private final MessageDigest sha256 = Sha256.newDigest();
  private final Timers timers = new Timers(Nanos.millis(1234));
  private final List<Digest> digests = new ArrayList<>();
  private final List<byte[][]> coded = new ArrayList<>();

  @Test
  void aPrivateBlockHasItsReleasedBytes() {
    Publisher publisher = publisher(Golden.epoch(true));
    publisher.publish(new byte[Broadcast.PACKET_BYTES], 0, Broadcast.PACKET_BYTES);
    publisher.end();

    Golden.check("digest", digests.get(1).toDatagram(3, 77));
    Golden.check("fragment.data", coded.get(1)[0]);
    Golden.check("fragment.parity", coded.get(1)[4]);
    Golden.check("digest.end", digests.get(2).toRepairDatagram());
  }

  @Test
  void aStartsMomentFollowsItsHashesUnderTheSignature() {
    Epoch epoch = Golden.epoch(false);
    Publisher publisher = publisher(epoch);
    publisher.markStart(new byte[0], 0x01020304);
    publisher.publish(new byte[Broadcast.PACKET_BYTES], 0, Broadcast.PACKET_BYTES);
    publisher.end();

    byte[] datagram = digests.get(1).toDatagram(3, 77);
    Golden.check("digest.moment", datagram);
    assertThat(digests).extracting(Digest::moment).containsExactly(null, 0x01020304, null);
    datagram[datagram.length - 65]++;
    assertThat(new Digest(datagram, epoch.layout()).isAuthentic(epoch, Curves.DIRECT)).isFalse();
  }

  @Test
  void aDigestWithAnySignedByteChangedIsRefused() {
    Epoch epoch = Golden.epoch(false);
    publisher(epoch);
    byte[] datagram = digests.get(0).toDatagram(0, 0);
    assertThat(new Digest(datagram, epoch.layout()).isAuthentic(epoch, Curves.DIRECT)).isTrue();
    assertThat(new Digest(datagram, epoch.layout()).isAuthentic(Golden.epoch(true), Curves.DIRECT))
        .isFalse();
    for (int at = 10; at < datagram.length; at++) {
      byte[] changed = datagram.clone();
      changed[at] ^= 4;
      try {
        assertThat(new Digest(changed, epoch.layout()).isAuthentic(epoch, Curves.DIRECT)).isFalse();
      } catch (MalformedException refused) {
        assertThat(refused).hasMessage("cut short");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
  void anyInputInAnyLayoutComesBackWithAnyOneTreeMissing(long seed) {
    Random random = new Random(seed);
    Layout layout = new Layout(2 + random.nextInt(15), 0, Nanos.SECOND);
    Epoch epoch =
        Epoch.sign(
            Golden.KEY,
            Golden.SWISS.id(),
            layout,
            seed % 2 == 0,
            false,
            new Entropy(Golden.filled(1)));
    byte[] input = new byte[Broadcast.PACKET_BYTES * (1 + random.nextInt(1000))];
    random.nextBytes(input);
    Publisher publisher = publisher(epoch);
    publisher.publish(input, 0, input.length);
    publisher.end();

    WireWriter output = new WireWriter();
    for (int i = 1; i < digests.size() - 1; i++) {
      Digest digest = digests.get(i);
      Block block = new Window().describe(digest, 0, 0);
      int missing = random.nextInt(layout.dataTrees());
      assertThat(digest.datagramBytes()).isLessThanOrEqualTo(Wire.MAX_DATAGRAM_BYTES);
      for (byte[] fragment : coded.get(i)) {
        assertThat(fragment.length).isLessThanOrEqualTo(Wire.MAX_DATAGRAM_BYTES);
        assertThat(digest.covers(fragment, sha256)).isTrue();
        if (Fragment.index(fragment) % layout.dataTrees() != missing) {
          block.add(fragment);
        }
      }
      output.raw(
          Content.decode(block.join(), digest, new Privacy(epoch, Golden.KEY.channelSecret()))
              .bytes());
    }
    assertThat(output.toBytes()).isEqualTo(input);
  }

  @Test
  void theSourcesMillisecondsMayWrap() {
    StreamClock clock = new StreamClock(Nanos.SECOND, () -> 0);
    long beforeNs = clock.onDigest(header(Integer.MAX_VALUE - 10), true, 0);

    assertThat(clock.onDigest(header(Integer.MIN_VALUE + 89), true, Nanos.millis(100)) - beforeNs)
        .isEqualTo(Nanos.millis(100));
  }

  private static Digest.Header header(int closedMs) {
    return new Digest.Header(0, closedMs, 0, 0, 0, new Rates(0, 0, true), 0);
  }

  private Publisher publisher(Epoch epoch) {
    Uplink uplink =
        new Uplink(
            8_000_000, new Pacer(8_000_000, (to, datagram) -> {}, timers, new Drops()), timers);
    BroadcastConfig config =
        new BroadcastConfig(Golden.KEY, epoch.layout(), "", epoch.isPrivate(), false, 2_000_000);
    return new Publisher(
        new Context(epoch, null, timers, new Random(1), uplink, new Drops(), Inspector.NONE),
        config,
        new Privacy(epoch, Golden.KEY.channelSecret()),
        (digest, fragments, streamBytes) -> {
          digests.add(digest);
          coded.add(fragments);
        });
  }
}
