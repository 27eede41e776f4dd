package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import java.util.List;
import java.util.stream.IntStream;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.tree.TreeMessage.Busy;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DoorTest {
  private final Stand root = new Stand(Role.SOURCE);
  private final Door door = new Door(root.position, root.slots, root.room);

  @BeforeEach
  void growTwoTrees() {
    root.feed(Stand.relay(1, 0, 6));
    root.feed(Stand.relay(2, 1, 6));
  }

  private boolean letsIn(Claim claim, Purpose purpose) {
    return door.letsIn(claim, Stand.joinOf(claim, purpose), false);
  }

  private static Claim openRelay(int number) {
    Claim relay = Stand.relay(number, 0, 6);
    Terms terms =
        new Terms(
            true, Stake.NEWCOMER, Reachability.OPEN, true, false, false, relay.terms().offer());
    return new Claim(relay.peer(), 0, relay.summary(), terms);
  }

  @Test
  void inACrowdANewcomerIsSentToAnUsherOnceForAllItsTrees() {
    assertThat(letsIn(openRelay(10), Purpose.NEED)).isTrue();
    root.room.onCrowd();

    assertThat(letsIn(Stand.leaf(20, 0), Purpose.NEED)).isFalse();
    assertThat(letsIn(Stand.leaf(20, 1), Purpose.NEED)).isFalse();

    assertThat(root.mail.sentTo(peer(20), Busy.class))
        .singleElement()
        .matches(busy -> busy.ushers().equals(List.of(peer(10))) && busy.areOpen())
        .matches(busy -> busy.pauseNs() > 0);
  }

  @Test
  void withNoOpenViewerTheRootIntroducesOneOfItsChildren() {
    root.room.onCrowd();
    letsIn(Stand.leaf(20, 0), Purpose.NEED);

    Busy busy = root.mail.sentTo(peer(20), Busy.class).get(0);
    assertThat(busy.ushers()).singleElement().isIn(peer(1), peer(2));
    assertThat(busy.areOpen()).isFalse();
  }

  @Test
  void onlyAFewOfACrowdAreTheRootsGuests() {
    root.room.onCrowd();

    assertThat(IntStream.range(100, 300).filter(i -> letsIn(openRelay(i), Purpose.NEED)).count())
        .isBetween(2L, 50L);
  }

  @Test
  void thoseWhoCanWaitGetAFixedShareOfAnswersAndMayStillAskInNeed() {
    long answered =
        IntStream.range(100, 600).filter(i -> letsIn(Stand.leaf(i, 0), Purpose.NEARER)).count();

    assertThat(answered).isBetween(1L, 200L);
    assertThat(root.mail.sentTo(peer(599), Busy.class))
        .singleElement()
        .matches(busy -> busy.pauseNs() == 0 && busy.longPauseNs() > 0);
    assertThat(letsIn(Stand.leaf(599, 1), Purpose.NEED)).isTrue();
  }

  @Test
  void aReleasedNodeIsAnsweredAsItExpects() {
    root.room.onCrowd();

    assertThat(letsIn(new Claim(peer(20), 0, Summary.LEAF, Terms.UNSTATED), Purpose.NEED)).isTrue();
    assertThat(root.mail.receivers(Busy.class)).isEmpty();
  }
}
