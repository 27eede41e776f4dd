package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;
import static org.coppice.overlay.tree.Stand.accept;
import static org.coppice.overlay.tree.Stand.full;
import static org.coppice.overlay.tree.Stand.leaf;

import java.util.List;
import org.coppice.overlay.tree.TreeMessage.Handover;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Leave;
import org.coppice.overlay.tree.TreeMessage.Urge;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class AttachmentTest {
  private static final Contact OLD = peer(1);
  private static final Contact NEW = peer(2);

  private final Stand node = new Stand();
  private final Attachment attachment = node.attachments.get(0);

  @Test
  void aNewcomerAsksTheRootAndAttachesWhereItIsSent() {
    assertThat(attachment.state()).isInstanceOf(Attachment.Resting.class);
    node.run(50, attachment::tick);
    assertThat(attachment.state()).isInstanceOf(Attachment.Seeking.class);

    attachment.onRedirect(Stand.ROOT, full(0, OLD));
    node.run(10);
    attachment.onAccept(OLD, accept(0, 10, false));

    assertThat(node.mail.receivers(Join.class)).containsExactly(Stand.ROOT, OLD);
    assertThat(attachment.state()).isInstanceOf(Attachment.Attached.class);
    assertThat(parent()).isEqualTo(OLD);
  }

  @Test
  void aSlotThatWasNotAskedForIsGivenBack() {
    node.attach(0, OLD, false);
    attachment.onAccept(NEW, accept(0, 20, false));

    assertThat(parent()).isEqualTo(OLD);
    assertThat(node.mail.receivers(Leave.class)).containsExactly(NEW);
  }

  @Test
  void aFullTreeSendsItBackToRest() {
    node.run(50, attachment::tick);
    attachment.onRedirect(Stand.ROOT, full(0));
    node.run(50, attachment::tick);
    assertThat(attachment.refusals()).as("after a narrow search").isZero();
    attachment.onRedirect(Stand.ROOT, full(0));
    node.run(50, attachment::tick);

    assertThat(attachment.refusals()).isEqualTo(1);
    assertThat(attachment.state()).isInstanceOf(Attachment.Resting.class);
  }

  @Test
  void aFailedParentThatFeedsItAgainEndsTheSearch() {
    node.attach(0, OLD, false);
    Parent parent = node.position.parent(0);
    attachment.onParentFailed(parent, true);
    assertThat(attachment.state()).isInstanceOf(Attachment.Seeking.class);
    assertThat(node.position.liveParent(0)).isNull();

    attachment.onParentBack(parent);
    assertThat(attachment.state()).isInstanceOf(Attachment.Attached.class);
    assertThat(parent()).isEqualTo(OLD);
  }

  @Test
  void aMoveLeavesTheOldParentOnlyOnceTheNewOneHasAccepted() {
    node.attach(0, OLD, false);
    askToMove();
    assertThat(attachment.state()).isInstanceOf(Attachment.Replacing.class);
    assertThat(node.mail.receivers(Leave.class)).isEmpty();

    attachment.onAccept(NEW, accept(0, 10, false));
    assertThat(parent()).isEqualTo(NEW);
    assertThat(node.mail.receivers(Leave.class)).containsExactly(OLD);
  }

  @Test
  void aMoveThatFindsNothingKeepsTheParent() {
    node.attach(0, OLD, false);
    askToMove();
    node.run(5000, attachment::tick);

    assertThat(attachment.state()).isInstanceOf(Attachment.Attached.class);
    assertThat(parent()).isEqualTo(OLD);
  }

  @Test
  void withChildrenItTakesAParentOnlyOnceThatOnesPulseIsHigher() {
    putOnTrial();
    attachment.onPulse(OLD, 11);
    assertThat(node.position.pulse(0)).as("held still").isEqualTo(10);
    assertThat(parent()).isEqualTo(OLD);

    attachment.onPulse(NEW, 11);
    assertThat(parent()).isEqualTo(NEW);
  }

  @Test
  void aDescendantNeverPassesTheTrial() {
    putOnTrial();
    node.run(
        1000,
        () -> {
          attachment.onPulse(NEW, node.position.pulse(0));
          attachment.tick();
        });

    assertThat(parent()).isEqualTo(OLD);
    assertThat(node.mail.receivers(Leave.class)).containsExactly(NEW);
  }

  @Test
  void aBorrowerGoesOnLookingForAProperParent() {
    node.attach(0, OLD, true);

    assertThat(node.position.borrows(0)).isTrue();
    assertThat(attachment.state()).isInstanceOf(Attachment.Replacing.class);
  }

  @Test
  void aNodeWithChildrenOnTheTreeDeclinesALoan() {
    node.attach(0, OLD, false);
    node.color.take(0);
    node.feed(leaf(3, 0));
    askToMove();
    attachment.onAccept(NEW, accept(0, 20, true));

    assertThat(parent()).isEqualTo(OLD);
    assertThat(node.mail.receivers(Leave.class)).containsExactly(NEW);
  }

  @Test
  void itYieldsOneDataTreeButNoSecond() {
    node.attachToDataTrees(Stand.DATA_TREES);
    for (int tree = 0; tree < 2; tree++) {
      Handover yield = new Handover(tree, false, Place.ABROAD, List.of(), Urge.YIELD);
      node.attachments.get(tree).onHandover(peer(100 + tree), yield);
    }

    assertThat(node.mail.receivers(Leave.class)).containsExactly(peer(100));
    assertThat(node.position.dataParents()).isEqualTo(Stand.DATA_TREES - 1);
  }

  private void putOnTrial() {
    node.attach(0, OLD, false);
    node.color.take(0);
    node.feed(leaf(3, 0));
    askToMove();
    attachment.onAccept(NEW, accept(0, 10, false));
    assertThat(attachment.state()).isInstanceOf(Attachment.OnTrial.class);
  }

  private void askToMove() {
    attachment.onHandover(OLD, new Handover(0, false, Place.ABROAD, List.of(NEW), Urge.MOVE));
    node.run(10);
  }

  private Contact parent() {
    return node.position.liveParent(0).peer();
  }
}
