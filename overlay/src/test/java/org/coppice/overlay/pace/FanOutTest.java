package org.coppice.overlay.pace;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Priority;
import org.junit.jupiter.api.Test;

class FanOutTest {
  @Test
  void whatTheBurstCannotHoldWaitsItsTurnAndNothingOvertakesIt() {
    Timers timers = new Timers(0);
    List<String> sent = new ArrayList<>();
    // The burst is 20,000 bytes.
    Pacer pacer =
        new Pacer(
            8_000_000,
            (to, bytes) -> sent.add(to.port() + ":" + bytes.length),
            timers,
            new Drops());
    List<Address> children =
        IntStream.rangeClosed(1, 12).mapToObj(i -> Address.ipv4(1, i)).toList();

    timers.setNow(Nanos.SECOND);
    pacer.fanOut(children, List.of(new byte[1200], new byte[1100]), Nanos.SECOND);
    pacer.fanOut(children.subList(0, 1), List.of(new byte[9]), Nanos.SECOND);
    assertThat(sent).hasSize(16);
    for (long nextNs = pacer.flush(); nextNs != Nanos.NEVER; nextNs = pacer.flush()) {
      timers.setNow(nextNs);
    }

    assertThat(sent).hasSize(25).containsSequence("8:1100", "9:1200").endsWith("12:1100", "1:9");
    assertThat(pacer.sentBytes()).containsEntry(Priority.STREAM, 12 * 2300 + 9 + 25 * 28L);
  }

  @Test
  void childrenWhoForwardOvertakeTheLeavesThatWait() {
    Timers timers = new Timers(0);
    List<Integer> ports = new ArrayList<>();
    Pacer pacer = new Pacer(8_000_000, (to, bytes) -> ports.add(to.port()), timers, new Drops());
    timers.setNow(Nanos.SECOND);
    for (int i = 0; i < 100; i++) {
      pacer.fanOutToLeaves(List.of(Address.ipv4(1, 1)), List.of(new byte[1200]), Nanos.SECOND);
    }
    int atOnce = ports.size();

    pacer.fanOut(List.of(Address.ipv4(1, 2)), List.of(new byte[1200]), Nanos.SECOND);
    assertThat(pacer.backlogNs(Priority.STREAM)).isGreaterThan(Nanos.millis(100));
    for (long nextNs = pacer.flush(); nextNs != Nanos.NEVER; nextNs = pacer.flush()) {
      timers.setNow(nextNs);
    }

    assertThat(ports).hasSize(101);
    assertThat(ports.indexOf(2)).isEqualTo(atOnce);
    assertThat(pacer.sentBytes()).containsEntry(Priority.STREAM, 101 * 1228L);
  }
}
