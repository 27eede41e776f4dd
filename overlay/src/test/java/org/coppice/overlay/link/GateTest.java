package org.coppice.overlay.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coppice.overlay.Golden;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.api.Test;

/** What a flood of handshakes gets, as docs/security.md bounds it. */
class GateTest {
  private static final byte[] NO_COOKIE = new byte[Gate.COOKIE_BYTES];
  private static final Address CALLER = host(1, 1);

  private final Timers timers = new Timers(0);
  private final Gate gate = new Gate(Golden.filled(1), timers);

  private static Address host(int network, int number) {
    return Address.ipv4(0x2A000000 + (network << 8) + number, 7350);
  }

  /** Moves the clock, and uses up the handshakes that need no cookie. */
  private void beBusyAt(int second) {
    timers.setNow(Nanos.seconds(second));
    IntStream.range(0, 200).forEach(unused -> gate.judge(host(0, 1), NO_COOKIE));
  }

  private long answersTo(Address from) {
    byte[] cookie = gate.cookie(from);
    return Stream.generate(() -> gate.judge(from, cookie))
        .limit(300)
        .filter(Gate.Verdict.ANSWER::equals)
        .count();
  }

  @Test
  void aCookieIsGoodForOneAddressAndAtMostAMinute() {
    byte[] cookie = gate.cookie(CALLER);

    beBusyAt(59);
    assertThat(gate.judge(CALLER, cookie)).isEqualTo(Gate.Verdict.ANSWER);
    assertThat(gate.judge(host(1, 2), cookie)).isEqualTo(Gate.Verdict.SEND_COOKIE);
    beBusyAt(60);
    assertThat(gate.judge(CALLER, cookie)).isEqualTo(Gate.Verdict.SEND_COOKIE);
  }

  @Test
  void pastItsBurstAnAddressGetsFortyASecondAndItsNetworkThreeTimesThat() {
    beBusyAt(0);
    List<Address> network = IntStream.range(1, 6).mapToObj(it -> host(1, it)).toList();
    assertThat(network.stream().map(this::answersTo)).containsExactly(200L, 200L, 200L, 0L, 0L);

    beBusyAt(1);

    assertThat(network.stream().map(this::answersTo)).containsExactly(40L, 40L, 40L, 0L, 0L);
    assertThat(answersTo(host(2, 1))).isEqualTo(200);
  }

  @Test
  void cookiesAreRationedToo() {
    beBusyAt(0);

    assertThat(Stream.generate(() -> gate.judge(CALLER, NO_COOKIE)).limit(3000))
        .filteredOn(Gate.Verdict.DROP::equals)
        .hasSize(1000);
  }
}
