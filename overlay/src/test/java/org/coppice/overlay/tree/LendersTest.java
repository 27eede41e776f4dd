package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import org.junit.jupiter.api.Test;

class LendersTest {
  private final Stand node = new Stand();
  private final Lenders lenders = new Lenders(node.position, node.slots);

  @Test
  void aPressedNodeAsksItsParentsAndThenThoseWhoHaveAnsweredIt() {
    lenders.meet(peer(2));
    node.attach(0, peer(1), false);

    assertThat(lenders.near(3, true)).containsExactly(peer(1), peer(2));
    assertThat(lenders.near(3, false)).as("neither has idle upload").isEmpty();
  }
}
