package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;
import static org.coppice.overlay.tree.Stand.full;

import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.junit.jupiter.api.Test;

class FootingTest {
  private final Stand node = new Stand();
  private final Footing footing = node.footing;

  @Test
  void allDataTreesButOneSeatAViewerAndTheRestIsProtection() {
    node.attachToDataTrees(3);
    footing.update();
    assertThat(footing.isAdmitted()).isFalse();
    assertThat(footing.stake(3)).isEqualTo(Stake.NEWCOMER);

    node.attach(3, peer(1), false);
    footing.update();
    assertThat(footing.isAdmitted()).isTrue();
    assertThat(footing.stake(3)).isEqualTo(Stake.PICTURE);
    assertThat(footing.stake(4)).isEqualTo(Stake.PROTECTION);
    assertThat(footing.stake(Stand.SPARE)).isEqualTo(Stake.PROTECTION);
  }

  @Test
  void aSeatedViewerThatLosesTreesStaysAdmitted() {
    node.attachToDataTrees(4);
    footing.update();
    node.attachments.get(0).onParentFailed(node.position.parent(0), true);
    footing.update();

    assertThat(footing.isAdmitted()).isTrue();
    assertThat(footing.stake(4)).isEqualTo(Stake.PICTURE);
  }

  @Test
  void silenceIsNeverCalledFull() {
    node.run(20_000, this::tick);

    assertThat(footing.isFull()).isFalse();
  }

  @Test
  void aViewerThatIsTurnedAwayGivesBackTheSlotsThatItCannotUse() {
    turnAway(0);

    assertThat(footing.stake(2)).isEqualTo(Stake.WAITING);
    assertThat(node.mail.receivers(Leave.class)).containsExactly(peer(100), peer(101));
  }

  @Test
  void oneThatAddsUploadKeepsThem() {
    turnAway(8_000_000);

    assertThat(node.position.dataParents()).isEqualTo(2);
  }

  @Test
  void anInviteEndsTheWait() {
    turnAway(0);
    int joins = node.mail.receivers(Join.class).size();
    node.run(100, this::tick);
    assertThat(node.mail.receivers(Join.class)).hasSize(joins);

    footing.onInvite();
    node.run(100, this::tick);
    assertThat(node.mail.receivers(Join.class)).hasSizeGreaterThan(joins);
  }

  @Test
  void oneThatStillGainsTreesIsNotTurnedAway() {
    node.attachToDataTrees(2);
    refuseFor(60);
    node.attachments.get(2).release(0);
    node.attach(2, peer(7), false);

    refuseFor(30);
    assertThat(footing.isFull()).isFalse();
    refuseFor(10);
    assertThat(footing.isFull()).isTrue();
  }

  private void turnAway(long upload) {
    node.context.uplink().setLimit(upload);
    node.attachToDataTrees(2);
    refuseFor(100);
    assertThat(footing.isFull()).isTrue();
  }

  private void refuseFor(int mostTicks) {
    for (int ticks = 0; ticks < mostTicks && !footing.isFull(); ticks++) {
      node.run(50, this::tick);
      for (Attachment attachment : node.attachments) {
        node.mail.receivers(Join.class).stream()
            .distinct()
            .forEach(asked -> attachment.onRedirect(asked, full(attachment.tree)));
      }
    }
  }

  private void tick() {
    node.attachments.forEach(Attachment::tick);
    footing.update();
  }
}
