package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;
import static org.coppice.overlay.tree.Stand.full;
import static org.coppice.overlay.tree.Stand.joinOf;
import static org.coppice.overlay.tree.Stand.leaf;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.Golden;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class SearchTest implements Search.Seeker {
  private final List<Contact> consulted = new ArrayList<>();
  private final Stand node = new Stand();
  private final Search search =
      new Search(node.context, Purpose.NEED, Place.ABROAD, Nanos.seconds(1), this);
  private List<Contact> secondOpinions = List.of();
  private int failures;

  @Test
  void theNearestIsAskedFirstAndTheRootLast() {
    Contact near = new Contact(peer(2).id(), peer(2).address(), Golden.SWISS.place());
    search.offer(List.of(Stand.ROOT, peer(1), near), Stand.ROOT);
    refuse(near);
    refuse(peer(1));
    refuse(Stand.ROOT);

    assertThat(asked()).containsExactly(near, peer(1), Stand.ROOT);
    assertThat(failures).isEqualTo(1);
    assertThat(search.metFullNode()).isTrue();
  }

  @Test
  void nothingWaitsOnASilentCandidate() {
    search.offer(List.of(peer(1), peer(2)), Stand.ROOT);
    node.run(150);
    assertThat(asked()).contains(peer(2));

    node.run(2000);
    assertThat(search.silent()).containsExactlyInAnyOrder(peer(1).id(), peer(2).id());
    assertThat(search.metFullNode()).isFalse();
    assertThat(failures).isEqualTo(1);
  }

  @Test
  void aLenderIsAskedOnlyOnceTheSearchIsWide() {
    search.offer(List.of(peer(1), peer(2), peer(3), peer(4)), Stand.ROOT);
    node.run(950);
    assertThat(asked()).doesNotContain(peer(50));

    node.run(200);
    assertThat(asked()).contains(peer(50));
  }

  @Test
  void aRescueAsksTheRootWhileTheOthersAreStillSilent() {
    search.stop();
    Search rescue = new Search(node.context, Purpose.RESCUE, Place.ABROAD, 0, this);
    rescue.offer(List.of(Stand.ROOT), Stand.ROOT);
    for (int first = 1; first < 20; first += 4) {
      rescue.offer(List.of(peer(first), peer(first + 1), peer(first + 2)), Stand.ROOT);
    }

    node.run(190);
    assertThat(asked()).doesNotContain(Stand.ROOT);
    node.run(20);
    assertThat(asked()).contains(Stand.ROOT);
  }

  @Test
  void aMemberOfTheCommitteeIsAskedTheWayAndTheNextIfThatLeadsNowhere() {
    search.consult(List.of(peer(1), peer(2)));
    refuse(peer(1), peer(7));
    assertThat(consulted).containsExactly(peer(1));

    refuse(peer(7));
    assertThat(consulted).containsExactly(peer(1), peer(2));
    assertThat(asked()).containsExactly(peer(7));
  }

  @Test
  void aNewcomerThatHasGotNothingAsksAllMembersAtOnce() {
    search.consult(List.of(peer(1), peer(2)));
    refuse(peer(1), peer(7), peer(8), peer(9));
    secondOpinions = List.of(peer(1), peer(2), peer(3));
    node.run(170);

    assertThat(consulted).containsExactlyInAnyOrder(peer(1), peer(2), peer(3));
  }

  @Test
  void aNodeThatSaysAskAgainTwiceIsFull() {
    search.offer(List.of(Stand.ROOT), Stand.ROOT);
    for (boolean isFull : List.of(false, true)) {
      node.timers.runDue();
      search.onRedirect(Stand.ROOT, new TreeMessage.Redirect(0, true, false, List.of()));
      assertThat(search.metFullNode()).isEqualTo(isFull);
    }
  }

  @Test
  void peersThatNameEachOtherAreAskedOnce() {
    search.offer(List.of(peer(1)), Stand.ROOT);
    refuse(peer(1), peer(2));
    refuse(peer(2), peer(1));

    assertThat(asked()).containsExactly(peer(1), peer(2));
    assertThat(failures).isEqualTo(1);
  }

  @Test
  void anEndlessChainOfRedirectsIsGivenUp() {
    search.offer(List.of(peer(100)), Stand.ROOT);
    for (int i = 100; i < 200; i++) {
      refuse(peer(i), peer(i + 1));
    }

    assertThat(asked()).hasSize(30);
    assertThat(failures).isEqualTo(1);
  }

  private void refuse(Contact from, Contact... others) {
    node.timers.runDue();
    search.onRedirect(from, full(0, others));
    node.timers.runDue();
  }

  private List<Contact> asked() {
    return node.mail.receivers(Join.class);
  }

  @Override
  public Join join(Search asking, boolean settles, boolean insists) {
    return joinOf(leaf(1, 0), asking.purpose());
  }

  @Override
  public List<Contact> secondOpinions() {
    return secondOpinions;
  }

  @Override
  public void consult(Contact delegate, Join join) {
    consulted.add(delegate);
  }

  @Override
  public boolean avoids(NodeId peer, Search asking) {
    return false;
  }

  @Override
  public boolean isRoot(NodeId peer) {
    return peer.equals(Stand.ROOT.id());
  }

  @Override
  public List<Contact> lenders() {
    return List.of(peer(50));
  }

  @Override
  public void onFailure(Search failed) {
    failures++;
  }
}
