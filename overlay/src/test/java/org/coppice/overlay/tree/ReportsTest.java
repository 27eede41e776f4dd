package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import org.coppice.overlay.tree.TreeMessage.Report;
import org.junit.jupiter.api.Test;

class ReportsTest {
  private final Stand node = new Stand();
  private final Reports reports =
      new Reports(node.position, node.slots, node.room, node.footing::stake, tree -> 0);

  @Test
  void aParentThatTurnsQuietIsAskedAtOnceThoughAReportHasJustGone() {
    node.attach(0, peer(1), false);
    Parent parent = node.position.parent(0);
    node.run(150, () -> parent.onTick(Forest.TICK_NS));
    reports.report(0);

    node.run(50, () -> parent.onTick(Forest.TICK_NS));
    reports.tick();

    assertThat(node.mail.sentTo(peer(1), Report.class))
        .extracting(Report::isUrgent)
        .containsExactly(false, true);
  }
}
