package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;
import static org.coppice.overlay.tree.Stand.full;
import static org.coppice.overlay.tree.Stand.leaf;

import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.junit.jupiter.api.Test;

class ColoringTest {
  private final Stand node = new Stand();
  private final Coloring coloring =
      new Coloring(
          node.position,
          node.slots,
          node.room,
          node.handovers,
          node.attachments,
          node.color,
          this::livesOnGossip,
          () -> false,
          tree -> {});
  private boolean livesOnGossip;

  @Test
  void aNodeTakesTheColorThatItFoundFull() {
    node.attachToDataTrees(4);
    Attachment fifth = node.attachments.get(4);
    while (fifth.refusals() == 0) {
      node.run(50, fifth::tick);
      node.mail.receivers(Join.class).forEach(asked -> fifth.onRedirect(asked, full(4)));
    }
    coloring.tick();

    assertThat(node.color.tree()).isEqualTo(4);
    assertThat(node.color.state()).isEqualTo(Color.State.SERVING);
  }

  @Test
  void oneThatFindsNoParentOfItsColorTakesAColorThatItHas() {
    node.attachToDataTrees(4);
    coloring.onTakeColor(4);
    Attachment fifth = node.attachments.get(4);
    while (fifth.refusals() < 2) {
      coloring.tick();
      assertThat(node.color.tree()).isEqualTo(4);
      node.run(50, fifth::tick);
      node.mail.receivers(Join.class).forEach(asked -> fifth.onRedirect(asked, full(4)));
    }

    node.run(1000, coloring::tick);

    assertThat(node.color.tree()).isBetween(0, 3);
  }

  @Test
  void withoutUploadItTakesNone() {
    node.context.uplink().setLimit(0);
    node.attachToDataTrees(Stand.DATA_TREES);
    node.run(3000, coloring::tick);
    coloring.onTakeColor(1);

    assertThat(node.color.state()).isEqualTo(Color.State.NONE);
  }

  @Test
  void withOneSlotItTakesTheSpareColor() {
    node.context.uplink().setLimit(1_500_000);
    node.attachToDataTrees(Stand.DATA_TREES);
    node.run(3000, coloring::tick);

    assertThat(node.color.tree()).isEqualTo(Stand.SPARE);
  }

  @Test
  void aRootsCallIsHeededOnlyByANodeThatNobodyNeeds() {
    node.attachToDataTrees(Stand.DATA_TREES);
    coloring.onTakeColor(1);
    assertThat(node.color.tree()).isEqualTo(1);

    node.feed(leaf(1, 1));
    coloring.onTakeColor(2);
    assertThat(node.color.tree()).isEqualTo(1);
    assertThat(node.color.state()).isEqualTo(Color.State.SERVING);
  }

  @Test
  void aColorIsGivenUpOnlyAfterItsChildrenHaveHadTimeToMove() {
    node.attachToDataTrees(Stand.DATA_TREES);
    coloring.onTakeColor(1);
    node.feed(leaf(1, 1));
    livesOnGossip = true;
    node.run(1000, coloring::tick);
    assertThat(node.color.state()).isEqualTo(Color.State.DRAINING);
    assertThat(node.mail.sentTo(peer(1), Handover.class))
        .singleElement()
        .matches(handover -> !handover.isFinal());

    node.run(1000, coloring::tick);
    assertThat(node.color.state()).isEqualTo(Color.State.NONE);
    assertThat(node.slots.all()).isEmpty();
  }

  private boolean livesOnGossip() {
    return livesOnGossip;
  }
}
