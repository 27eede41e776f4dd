package org.coppice.overlay.directory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class PeerTableTest {
  private static final Region LOWER = Region.around(0, 1);
  private static final Region UPPER = LOWER.sibling();

  private final Timers timers = new Timers(0);
  private final PeerTable table = new PeerTable(new NodeId(0, 0), timers, new Random(1));

  private static Contact node(Region region, int number, int network) {
    return new Contact(
        new NodeId((region.first() + 1 + number) << 1, 0),
        Address.ipv4(0x2A000001 + (network << 8), 1 + number),
        Place.UNKNOWN);
  }

  private void hear(Region region, int count, int firstNetwork) {
    IntStream.range(0, count).forEach(it -> table.onHeard(node(region, it, firstNetwork + it)));
  }

  @Test
  void aGroupSplitsThoughTheNodesOfOneHalfCameFirstAndWereEnoughToFillIt() {
    hear(LOWER, 100, 0);
    assertThat(table.isCrowded()).isFalse();
    assertThat(table.countIn(LOWER)).isLessThan(100);

    hear(UPPER, 8, 100);

    assertThat(table.isCrowded()).isTrue();
  }

  @Test
  void oneNetworkGetsFourMembersAndTwoContactsAGroupAndAPageNoPlace() {
    table.setDepth(1);
    Contact page = node(UPPER, 99, 99);

    for (int number = 0; number < 10; number++) {
      table.onHeard(node(LOWER, number, 1));
      table.onHeard(node(UPPER, 10 + number, 1));
    }
    table.onHeard(new Contact(page.id(), page.address().asPage(), Place.UNKNOWN));

    assertThat(table.countIn(LOWER)).isEqualTo(4);
    assertThat(table.countIn(UPPER)).isEqualTo(2);
  }

  @Test
  void aNodeThatHasAnsweredGoesAfterTwoSilencesAndHearsayAfterOneAndForAMinute() {
    Contact heard = node(LOWER, 1, 1);
    Contact named = node(LOWER, 2, 2);
    table.onHeard(heard);
    table.onNamed(named, true);

    List.of(heard, named).forEach(table::onSilent);
    assertThat(table.nearest(0)).containsExactly(heard);
    table.onSilent(heard);
    table.onNamed(named, true);
    assertThat(table.nearest(0)).isEmpty();

    timers.setNow(Nanos.seconds(60));
    table.onNamed(named, true);
    assertThat(table.nearest(0)).containsExactly(named);
  }
}
