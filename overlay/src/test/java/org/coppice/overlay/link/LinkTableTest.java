package org.coppice.overlay.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.Golden;
import org.coppice.overlay.identity.Aead;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class LinkTableTest {
  private static final Aead AEAD = new Aead();
  private static final Noise.Result KEYS =
      new Noise.Result(Golden.filled(1), new byte[0], Golden.filled(2), Golden.filled(2));

  private final Timers timers = new Timers(0);
  private final LinkTable table = new LinkTable(timers);

  private static SessionKeys session(int index) {
    return new SessionKeys(KEYS, index, index, AEAD);
  }

  private Link add(int number, Address address) {
    return table.add(
        new Contact(new NodeId(5, number), address, Place.UNKNOWN), session(number), 0);
  }

  @Test
  void oneAddressGetsAtMost512Links() {
    table.sizeFor(1, true);

    for (int port = 1; port <= 600; port++) {
      add(port, Address.ipv4(0x2A000001, port));
    }

    assertThat(table.size()).isEqualTo(512);
    assertThat(add(601, Address.ipv4(0x2A000002, 1))).isNotNull();
  }

  @Test
  void aForgerIsRefusedForTwoMinutesUnderItsIdAndAtBothItsAddresses() {
    Link forger = add(1, Golden.SWISS.address());
    table.setOtherAddress(forger, Golden.NOWHERE.address());

    table.shun(forger.peer.id());
    timers.setNow(Nanos.seconds(119));
    assertThat(add(1, Address.ipv4(0x2A000001, 1))).isNull();
    assertThat(add(2, Golden.SWISS.address())).isNull();
    assertThat(add(3, Golden.NOWHERE.address())).isNull();

    timers.setNow(Nanos.seconds(120));
    assertThat(add(1, Golden.SWISS.address())).isNotNull();
  }

  @Test
  void aSessionTakesALateDatagramOnceAndNoneFromBeyondItsWindow() {
    SessionKeys sender = session(1);
    SessionKeys receiver = new SessionKeys(KEYS, 1, 1, new Aead());
    List<byte[]> sent = Stream.generate(() -> sender.seal(new byte[1])).limit(1030).toList();
    Drops drops = new Drops();

    assertThat(Stream.of(1029, 6, 6, 4).map(it -> receiver.open(sent.get(it), drops) != null))
        .containsExactly(true, true, false, false);
    assertThat(drops.snapshot()).containsEntry("replayed", 2L);
  }
}
