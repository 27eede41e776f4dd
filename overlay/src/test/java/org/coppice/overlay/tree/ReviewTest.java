package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import java.util.List;
import org.coppice.overlay.tree.TreeMessage.Accept;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.wire.Contact;
import org.junit.jupiter.api.Test;

/** A leaf that hangs deep below a narrow parent of its own AS. */
class ReviewTest {
  private static final Contact HEAD = peer(9);

  private final Stand node = new Stand();
  private final Attachment attachment = node.attachments.get(0);
  private final Review review = new Review(node.attachments, node.position, () -> true, () -> 0);

  ReviewTest() {
    Contact parent = new Contact(peer(1).id(), peer(1).address(), node.context.self().place());
    Lineage deep = new Lineage(6, 0, List.of(), 2, 0, 0, 0, 0, null, HEAD, null, List.of());
    attachment.tick();
    node.timers.runDue();
    attachment.onRedirect(Stand.ROOT, Stand.full(0, parent));
    node.timers.runDue();
    attachment.onAccept(parent, new Accept(0, 10, null, deep, false));
  }

  @Test
  void itAsksTheHeadOfItsAsForAHigherPlaceThreeTimesAndThenStandsStill() {
    reviewAMinute(true);

    assertThat(node.mail.sentTo(HEAD, Join.class))
        .hasSize(3)
        .allMatch(join -> join.purpose().isByChoice());
  }

  @Test
  void itLooksForNothingWhileTheStreamIsQuiet() {
    reviewAMinute(false);

    assertThat(node.mail.sentTo(HEAD, Join.class)).isEmpty();
  }

  private void reviewAMinute(boolean isFlowing) {
    node.position.onNewest(1);
    node.run(
        60_000,
        () -> {
          if (isFlowing) {
            node.position.onNewest(1);
          }
          attachment.onRedirect(HEAD, Stand.full(0));
          review.tick();
        });
  }
}
