package org.coppice.overlay.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Inspector;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Wire;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Video at 30 frames a second, with a keyframe of eight times a frame's size every 2 s. */
class PublisherTest {
  private static final int IP_BYTES = 28;

  private final Timers timers = new Timers(0);
  private final List<Digest> digests = new ArrayList<>();
  private final Publisher publisher = publisher();
  private long streamBytes;

  @ParameterizedTest
  @ValueSource(longs = {2_500_000, 4_000_000, 6_000_000})
  void withTwoDigestsAByteCostsUnderAByteAndAQuarterAndWaitsTwoFramesAtMost(long rate) {
    play(rate, 4);
    forget();
    play(rate, 10);

    double bytes = digests.stream().mapToDouble(d -> 8 * stripeBytes(d) + 2 * ipBytes(d)).sum();
    assertThat(bytes / streamBytes).isBetween(1.2, 1.24);
    assertThat(digests).allMatch(digest -> digest.header().spanMs() <= 70);
  }

  @ParameterizedTest
  @ValueSource(longs = {368_000, 2_500_000, 4_000_000, 6_000_000})
  void keyframesNeitherSwingNorSwellTheStatedRate(long rate) {
    play(rate, 6);
    forget();
    play(rate, 20);

    double sent = 8 * digests.stream().mapToDouble(d -> stripeBytes(d) + ipBytes(d)).sum() / 20;
    assertThat(digests.stream().map(digest -> digest.header().rates()).distinct()).hasSize(1);
    assertThat(publisher.rates().dataTree() / sent).isBetween(0.97, 1.03);
  }

  @Test
  void aDoubledRateIsStatedWithinTwoKeyframesAndAHalvedOneLater() {
    play(2_000_000, 10);
    double before = (double) publisher.rates().dataTree();

    play(4_000_000, 4);
    assertThat(publisher.rates().dataTree() / before).isBetween(1.85, 2.1);
    play(2_000_000, 4);
    assertThat(publisher.rates().dataTree() / before).isGreaterThan(1.2);
    play(2_000_000, 30);
    assertThat(publisher.rates().dataTree() / before).isBetween(0.97, 1.08);
  }

  @ParameterizedTest
  @ValueSource(longs = {800_000, 2_500_000, 6_000_000})
  void forPagesNearlyEveryFragmentFitsOnePacket(long rate) {
    publisher.limitDatagrams(Wire.PAGE_DATAGRAM_BYTES);
    play(rate, 4);
    forget();
    play(rate, 10);

    assertThat(digests)
        .filteredOn(
            it -> it.shape().payloadBytes() + Fragment.HEADER_BYTES <= Wire.PAGE_DATAGRAM_BYTES)
        .hasSizeGreaterThan(digests.size() * 95 / 100);
  }

  private void forget() {
    digests.clear();
    streamBytes = 0;
  }

  private void play(long bitsPerSecond, int seconds) {
    long startNs = timers.nowNs();
    int framePackets = (int) (bitsPerSecond / 4 / 67 / Broadcast.PACKET_BYTES);
    for (int ms = 0, frame = 0; ms < 1000 * seconds; ms++) {
      if (ms >= frame * 100 / 3) {
        boolean isKey = frame++ % 60 == 0;
        if (isKey) {
          publisher.markStart(new byte[0]);
        }
        byte[] bytes = new byte[(isKey ? 8 : 1) * framePackets * Broadcast.PACKET_BYTES];
        publisher.publish(bytes, 0, bytes.length);
      }
      timers.setNow(startNs + Nanos.millis(ms + 1));
      timers.runDue();
    }
  }

  private static int stripeBytes(Digest digest) {
    Shape shape = digest.shape();
    return shape.rows() * (shape.payloadBytes() + Fragment.HEADER_BYTES + IP_BYTES);
  }

  private static int ipBytes(Digest digest) {
    return digest.datagramBytes() + IP_BYTES;
  }

  private Publisher publisher() {
    Layout layout = Layout.DEFAULT;
    Entropy entropy = new Entropy(Golden.filled(1));
    Epoch epoch = Epoch.sign(Golden.KEY, Golden.SWISS.id(), layout, false, false, entropy);
    Pacer pacer = new Pacer(20_000_000, (to, datagram) -> {}, timers, new Drops());
    Uplink uplink = new Uplink(20_000_000, pacer, timers);
    return new Publisher(
        new Context(epoch, null, timers, new Random(1), uplink, new Drops(), Inspector.NONE),
        new BroadcastConfig(Golden.KEY, layout, "", false, false, 0),
        new Privacy(epoch, null),
        (digest, fragments, bytes) -> {
          digests.add(digest);
          streamBytes += bytes;
        });
  }
}
