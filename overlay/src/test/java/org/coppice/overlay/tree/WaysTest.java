package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import java.util.List;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.TreeMessage.Busy;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.junit.jupiter.api.Test;

class WaysTest {
  private final Stand node = new Stand();

  @Test
  void aNewcomerAsksTheUsherAndLeavesABusyRootAloneUntilThePauseIsOver() {
    Attachment attachment = node.attachments.get(0);
    attachment.tick();
    node.timers.runDue();

    node.ways.onBusy(Stand.ROOT, new Busy(0, Nanos.seconds(4), 0, List.of(peer(7)), true));
    attachment.onRootBusy(Stand.ROOT);
    node.run(1900, attachment::tick);

    assertThat(node.mail.sentTo(peer(7), Join.class)).isNotEmpty();
    assertThat(node.mail.sentTo(Stand.ROOT, Join.class)).hasSize(1);
    node.run(6000, attachment::tick);
    assertThat(node.mail.sentTo(Stand.ROOT, Join.class)).hasSizeGreaterThan(1);
  }

  @Test
  void aRestartedSourceIsLeftAloneForAWhileByThoseWhoCanWait() {
    node.ways.resume();
    node.run(3400);
    assertThat(node.ways.hasRootAtLeisure()).isFalse();

    node.run(200);
    assertThat(node.ways.hasRootAtLeisure()).isTrue();
  }

  @Test
  void aPauseForThoseWhoCanWaitDoesNotHoldANewcomer() {
    node.ways.onBusy(Stand.ROOT, new Busy(0, 0, Nanos.seconds(30), List.of(), false));
    node.run(100, node.attachments.get(0)::tick);

    assertThat(node.ways.hasRootAtLeisure()).isFalse();
    assertThat(node.mail.sentTo(Stand.ROOT, Join.class)).isNotEmpty();
  }
}
