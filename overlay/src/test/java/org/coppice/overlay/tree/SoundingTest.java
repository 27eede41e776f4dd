package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import java.util.List;
import org.coppice.overlay.tree.TreeMessage.Ping;
import org.coppice.overlay.wire.Contact;
import org.junit.jupiter.api.Test;

class SoundingTest {
  private final Stand node = new Stand();
  private final Sounding sounding = new Sounding(node.position, node.slots);

  private int ballastTo(Contact peer) {
    return node.mail.sentTo(peer, Ping.class).stream().mapToInt(Ping::ballast).sum();
  }

  @Test
  void aNodeLoadsItsLineOnceAsSoonAsItHasTwoNeighbours() {
    node.attach(0, peer(1), false);
    node.run(500, () -> sounding.tick(Forest.TICK_NS));
    assertThat(node.mail.receivers(Ping.class)).isEmpty();

    node.attach(1, peer(2), false);
    node.run(500, () -> sounding.tick(Forest.TICK_NS));
    List<Integer> first = List.of(ballastTo(peer(1)), ballastTo(peer(2)));
    node.run(5000, () -> sounding.tick(Forest.TICK_NS));

    assertThat(first).allSatisfy(bytes -> assertThat(bytes).isBetween(40_000, 75_000));
    assertThat(List.of(ballastTo(peer(1)), ballastTo(peer(2)))).isEqualTo(first);
  }
}
