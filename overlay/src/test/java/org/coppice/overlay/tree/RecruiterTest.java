package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import java.util.List;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.tree.TreeMessage.TakeColor;
import org.junit.jupiter.api.Test;

class RecruiterTest {
  private final Stand root = new Stand(Role.SOURCE);
  private final Recruiter recruiter = new Recruiter(root.position, root.slots, root.room);

  /** A relay at the root, whose subtree of this size has no room. */
  private void head(int peer, int tree, int size) {
    Terms terms = Stand.relay(peer, tree, 6).terms();
    root.feed(new Claim(peer(peer), tree, new Summary(6, size, 0, 0, 255, false, null), terms));
  }

  private List<Integer> colorsAsked() {
    return root.mail.sent.stream().map(sent -> ((TakeColor) sent).tree()).toList();
  }

  @Test
  void newcomersGoToTheTreesWithTheFewestSlotsOneToEach() {
    head(1, 0, 7);
    head(2, 1, 3);
    head(3, 2, 7);
    root.feed(Stand.relay(4, 3, 6));

    recruiter.onOffer(peer(10), 0, 6);
    recruiter.onOffer(peer(10), 1, 6);
    recruiter.onOffer(peer(11), 0, 6);

    assertThat(colorsAsked()).containsExactly(4, 1);
    assertThat(root.mail.receivers(TakeColor.class)).containsExactly(peer(10), peer(11));
  }

  @Test
  void aHeadIsMovedToATreeWithNoneOnlyWhileAnotherStays() {
    head(1, 0, 1);
    head(2, 0, 1);
    head(3, 1, 1);

    recruiter.onOffer(peer(3), 2, 6);
    recruiter.onOffer(peer(1), 2, 6);
    recruiter.onOffer(peer(2), 2, 6);

    assertThat(root.mail.receivers(TakeColor.class)).containsExactly(peer(1));
  }
}
