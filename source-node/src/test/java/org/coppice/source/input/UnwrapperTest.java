package org.coppice.source.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.coppice.media.ts.TsPacket;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.Test;

class UnwrapperTest {
  private final List<Integer> got = new ArrayList<>();
  private final Unwrapper unwrapper =
      new Unwrapper(
          bytes -> {
            for (int at = 0; at < bytes.length; at += TsPacket.BYTES) {
              assertThat(bytes.length % TsPacket.BYTES).isZero();
              got.add(ByteBuffer.wrap(bytes).getInt(at + 4));
            }
          });

  /** Holds one packet of MPEG-TS that carries the number. */
  private static byte[] rtp(int number, int source, int csrcs, int extensionWords, int padding) {
    ByteBuffer out = ByteBuffer.allocate(1500);
    out.put((byte) (0x80 | (padding > 0 ? 0x20 : 0) | (extensionWords >= 0 ? 0x10 : 0) | csrcs));
    out.put((byte) 33).putShort((short) number).putInt(0).putInt(source).put(new byte[4 * csrcs]);
    if (extensionWords >= 0) {
      out.putInt(0xBEDE0000 | extensionWords).put(new byte[4 * extensionWords]);
    }
    out.putInt(0x471FFF10).putInt(number).put(new byte[TsPacket.BYTES - 8]);
    if (padding > 0) {
      out.put(new byte[padding - 1]).put((byte) padding);
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  private void send(long ms, int source, int... numbers) {
    for (int number : numbers) {
      unwrapper.onDatagram(rtp(number, source, 0, -1, 0), Nanos.millis(ms));
    }
  }

  @Test
  void anyHeaderInAnyNearbyOrderWithRepeatsGivesTheStreamAcrossTheWrap() {
    for (int seed = 0; seed < 50; seed++) {
      Random random = new Random(seed);
      List<Integer> sent = IntStream.range(65_400, 65_700).boxed().toList();
      List<Integer> order = new ArrayList<>(sent);
      for (int i = 1; i + 8 < order.size(); i += random.nextInt(1, 20)) {
        Collections.swap(order, i, i + random.nextInt(8));
      }
      for (int i = 0; i < 10; i++) {
        int at = random.nextInt(order.size());
        order.add(at, order.get(at));
      }
      got.clear();
      for (int number : order) {
        unwrapper.onDatagram(
            rtp(number, seed, random.nextInt(16), random.nextInt(-1, 5), random.nextInt(256)), 0);
      }
      assertThat(got).as("seed " + seed).isEqualTo(sent);
    }
  }

  @Test
  void aLostPacketIsWaitedForBrieflyAndDroppedIfItComesAfterAll() {
    send(0, 7, 1, 3, 4);
    unwrapper.onTime(Resequencer.PATIENCE_NS - 1);
    assertThat(got).containsExactly(1);
    unwrapper.onTime(Resequencer.PATIENCE_NS);
    assertThat(got).containsExactly(1, 3, 4);
    send(200, 7, 2, 5);
    assertThat(got).containsExactly(1, 3, 4, 5);
  }

  @Test
  void aSenderThatStartsAgainIsFollowedAtOnce() {
    send(0, 7, 100, 102);
    send(1, 8, 90);
    send(2, 8, 30_000);
    send(5000, 8, 29_990);
    assertThat(got).containsExactly(100, 102, 90, 30_000, 29_990);
  }

  @Test
  void controlAndPaddingPacketsOnThePortAddNothingAndHoldNothingUp() {
    send(0, 7, 1);
    unwrapper.onDatagram(HexFormat.of().parseHex("80c8000600000007" + "00".repeat(20)), 0);
    unwrapper.onDatagram(HexFormat.of().parseHex("a0210002000000000000000700000004"), 0);
    send(0, 7, 3);
    assertThat(got).containsExactly(1, 3);
  }

  @Test
  void bareBytesThatHappenToLookLikeRtpAreKeptWhole() {
    List<byte[]> out = new ArrayList<>();
    Unwrapper bare = new Unwrapper(out::add);
    byte[] first = Arrays.copyOfRange(rtp(1, 7, 0, -1, 0), 12, 200);
    byte[] lookalike = rtp(2, 7, 0, -1, 0);
    List.of(first, lookalike, first).forEach(datagram -> bare.onDatagram(datagram, 0));
    assertThat(out).containsExactly(first, lookalike, first);
  }
}
