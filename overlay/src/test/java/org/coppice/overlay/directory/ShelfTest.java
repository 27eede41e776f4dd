package org.coppice.overlay.directory;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.WireReader;
import org.junit.jupiter.api.Test;

class ShelfTest {
  private static final ChannelRecord FIRST = Records.sign(1, Records.NOW_S, Records.listed("a", 1));

  private final Timers timers = new Timers(0);
  private final Shelf shelf = new Shelf(timers, Curves.DIRECT, () -> Records.NOW_S * 1000);

  private Shelf.Outcome offer(ChannelRecord signed) {
    return shelf.offer(Records.copy(signed, 0), Records.HOME);
  }

  private boolean isListedAfter(int seconds) {
    timers.setNow(timers.nowNs() + Nanos.seconds(seconds));
    timers.runDue();
    return shelf.listed(Region.ALL).findAny().isPresent();
  }

  @Test
  void aNewerRecordBeatsAnOlderOneAlsoAfterItHasLapsed() {
    assertThat(offer(FIRST)).isEqualTo(Shelf.Outcome.NEWS);
    assertThat(offer(FIRST)).isEqualTo(Shelf.Outcome.KNOWN);
    assertThat(offer(Records.sign(1, Records.NOW_S + 1, Records.listed("a", 9))))
        .isEqualTo(Shelf.Outcome.RENEWED);
    assertThat(offer(Records.sign(1, Records.NOW_S + 2, RecordContent.ENDED)))
        .isEqualTo(Shelf.Outcome.NEWS);
    assertThat(isListedAfter(0)).isFalse();
    assertThat(isListedAfter(300)).isFalse();
    assertThat(offer(FIRST)).isEqualTo(Shelf.Outcome.SUPERSEDED);
  }

  @Test
  void aForgedRecordAndAReplayOfLastWeeksAreRefused() {
    assertThat(offer(Records.forged(FIRST))).isEqualTo(Shelf.Outcome.FORGED);
    assertThat(offer(Records.sign(1, Records.NOW_S - 7 * 86_400, FIRST.content)))
        .isEqualTo(Shelf.Outcome.OUTDATED);
    assertThat(shelf.size()).isZero();
  }

  @Test
  void onlyTheSourcesNextHeartbeatKeepsARecordAlive() {
    offer(FIRST);
    assertThat(isListedAfter(45)).isTrue();
    assertThat(shelf.renew(new Copy.Pulse(FIRST.position, Records.CHAIN.get(3), 0))).isTrue();
    assertThat(isListedAfter(45)).isTrue();

    shelf.renew(new Copy.Pulse(FIRST.position, Records.CHAIN.get(3), 0));
    Heartbeat guess = new Heartbeat(6, Records.CHAIN.get(3).high(), Records.CHAIN.get(3).low());
    assertThat(shelf.renew(new Copy.Pulse(FIRST.position, guess, 0))).isFalse();
    assertThat(isListedAfter(6)).isFalse();
    assertThat(shelf.find(FIRST.position)).isNotNull();
    assertThat(isListedAfter(70)).isFalse();
    assertThat(shelf.find(FIRST.position)).isNull();
  }

  @Test
  void aCopyWithAMadeUpHeartbeatIsRefusedWhetherItsRecordIsNewOrHeld() {
    Copy madeUp = new Copy(FIRST, new Heartbeat(1, 2, 3), 0, 0);

    assertThat(shelf.offer(madeUp, Records.HOME)).isEqualTo(Shelf.Outcome.FORGED);
    assertThat(offer(FIRST)).isEqualTo(Shelf.Outcome.NEWS);
    assertThat(shelf.offer(madeUp, Records.HOME)).isEqualTo(Shelf.Outcome.FORGED);
  }

  @Test
  void aRecordIsForgottenTenMinutesAfterItsLastHeartbeat() {
    offer(FIRST);

    isListedAfter(600);
    assertThat(shelf.remembered(FIRST.position)).isNotNull();
    isListedAfter(50);
    assertThat(shelf.size()).isZero();
  }

  @Test
  void anOverstatedAgeDoesNotEndALiveRecord() {
    shelf.offer(new Copy(FIRST, Records.CHAIN.get(0), 255, 0), Records.HOME);
    assertThat(isListedAfter(Heartbeat.PERIOD_S + 10)).isTrue();
  }

  @Test
  void aNetworkHasItsShareAndGetsItBackWhenItsRecordsLapse() {
    for (int key = 0; key < Shelf.MAX_OF_A_NETWORK; key++) {
      assertThat(offer(Records.sign(key, Records.NOW_S, FIRST.content)))
          .isEqualTo(Shelf.Outcome.NEWS);
    }
    ChannelRecord extra = Records.sign(-1, Records.NOW_S, FIRST.content);
    assertThat(offer(extra)).isEqualTo(Shelf.Outcome.FULL);
    assertThat(
            shelf.offer(
                Records.copy(Records.sign(-2, Records.NOW_S, FIRST.content), 1), Records.HOME))
        .isEqualTo(Shelf.Outcome.NEWS);
    assertThat(isListedAfter(51)).isFalse();
    assertThat(offer(extra)).isEqualTo(Shelf.Outcome.NEWS);
  }

  @Test
  void aNodeThatLiesAboutNetworksFillsHalfAndThreeFillNoMoreThanAll() {
    Curves trusting =
        new Curves() {
          @Override
          public boolean verify(byte[] key, byte[] message, byte[] signature) {
            return true;
          }

          @Override
          public byte[] agree(byte[] privateKey, byte[] own, byte[] peer) {
            return DIRECT.agree(privateKey, own, peer);
          }
        };
    Shelf large = new Shelf(timers, trusting, () -> 0);
    List<Integer> sizes = new ArrayList<>();
    for (int liar = 0, key = 0; liar < 3; liar++) {
      for (int i = 0; i < (liar < 2 ? Shelf.MAX_BROUGHT_BY_A_NETWORK : 0) + 10; i++, key++) {
        byte[] bytes = ByteBuffer.wrap(Records.bytes(FIRST)).putInt(8, key).array();
        large.offer(
            Records.copy(ChannelRecord.read(new WireReader(bytes)), key),
            Address.ipv4(0xC6120001 + (liar << 8), 1));
      }
      sizes.add(large.size());
    }
    assertThat(sizes).containsExactly(2048, 4096, 4096);
  }
}
