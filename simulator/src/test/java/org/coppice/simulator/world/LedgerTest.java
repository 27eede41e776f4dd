package org.coppice.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.api.Broadcast.PACKET_BYTES;

import java.io.ByteArrayOutputStream;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.time.Nanos;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Deliveries that no sound node would make. */
class LedgerTest {
  private static final byte[] START = {};

  private final ByteArrayOutputStream published = new ByteArrayOutputStream();
  private final Show show = new Show(new Setup(), new SplittableRandom(1));
  private final TrueStream feed = show.feed(0);
  private final Violations violations = new Violations();
  private final Ledger ledger = new Ledger(show, Nanos.SECOND, violations);
  private final ViewerResult viewing = new ViewerResult(0);

  @BeforeEach
  void publishTenPackets() {
    Broadcast recorder =
        (Broadcast)
            Proxy.newProxyInstance(
                Broadcast.class.getClassLoader(),
                new Class<?>[] {Broadcast.class},
                (proxy, method, arguments) -> {
                  if (method.getName().equals("publish")) {
                    published.writeBytes((byte[]) arguments[0]);
                  }
                  return null;
                });
    for (int i = 0; i < 10; i++) {
      feed.publishNext(recorder, 0);
    }
  }

  private byte[] packets(int from, int to) {
    return Arrays.copyOfRange(published.toByteArray(), from * PACKET_BYTES, to * PACKET_BYTES);
  }

  private void deliver(byte[] bytes, byte[] preamble, boolean afterGap) {
    ledger.onDelivery(0, viewing, new Delivery(0, bytes, preamble, afterGap, 0), 0);
  }

  @Test
  void trueBytesWithAnAnnouncedGapPass() {
    deliver(packets(0, 3), START, false);
    deliver(packets(5, 10), null, true);
    assertThat(violations.lines()).isEmpty();
  }

  @Test
  void anyWrongByteIsCaught() {
    for (int at = 0; at < 2 * PACKET_BYTES; at++) {
      byte[] bytes = packets(2, 4);
      bytes[at] ^= 1;
      deliver(bytes, START, false);
    }
    assertThat(violations.count(Ledger.WRONG_BYTES)).isEqualTo(2 * PACKET_BYTES);
  }

  @Test
  void aBadStartARepeatAndASilentGapAreCaught() {
    deliver(packets(0, 3), null, false);
    deliver(packets(0, 3), null, false);
    deliver(packets(5, 6), null, false);
    assertThat(violations.lines())
        .map(line -> line.substring(0, line.indexOf(':')))
        .containsExactly(
            "playback began where it cannot", "bytes out of order", "a gap was not announced");
  }

  @Test
  void aSwitchThatIsFalselyAnnouncedIsCaught() {
    deliver(packets(0, 3), START, false);
    ledger.onDelivery(0, viewing, new Delivery(1, packets(3, 6), START, false, 0, 0, true), 0);
    assertThat(violations.count("a switch was not announced as one")).isOne();
  }

  @Test
  void aBlockAfterItsDeadlineIsLateWhateverAgeTheNodeGivesIt() {
    deliver(packets(0, 3), START, false);
    ledger.onDelivery(0, viewing, new Delivery(1, packets(3, 6), null, false, 0), Nanos.SECOND + 1);
    assertThat(viewing.late).isEqualTo(1);
  }
}
