package org.coppice.overlay.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;
import static org.coppice.overlay.tree.Stand.joinOf;
import static org.coppice.overlay.tree.Stand.leaf;
import static org.coppice.overlay.tree.Stand.relay;

import java.util.List;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AllotmentTest {
  private static final Verdict GRANT = new Verdict.Grant();

  private final Stand node = new Stand();
  private final Allotment allotment =
      new Allotment(node.position, node.slots, node.room, node.routes, node.guide);

  @BeforeEach
  void serveTheFirstTree() {
    node.attachToDataTrees(Stand.DATA_TREES);
    node.color.take(0);
  }

  @Test
  void claimsAreOrderedByStakeThenBySizeThenByReach() {
    List<Claim> weakestFirst =
        List.of(
            leaf(1, 0, Stake.PROTECTION, Reachability.SYMMETRIC_NAT, false),
            leaf(2, 0, Stake.WAITING, Reachability.NAT, false),
            leaf(3, 0, Stake.NEWCOMER, Reachability.NAT, false),
            leaf(4, 0, Stake.PICTURE, Reachability.OPEN, false),
            leaf(5, 0, Stake.PICTURE, Reachability.NAT, false),
            leaf(6, 0, Stake.PICTURE, Reachability.SYMMETRIC_NAT, false),
            relay(7, 0, 2));

    for (int i = 1; i < weakestFirst.size(); i++) {
      assertThat(Claim.ORDER.compare(weakestFirst.get(i - 1), weakestFirst.get(i))).isNegative();
    }
  }

  @Test
  void idleUploadIsGrantedOnAnyTree() {
    assertThat(decide(leaf(1, 0))).isEqualTo(GRANT);
    assertThat(decide(pressed(3, Reachability.NAT))).isEqualTo(GRANT);
  }

  @Test
  void aFullNodeNamesAChildWithRoom() {
    node.feed(relay(1, 0, 6));
    fillWithLeaves(5);

    assertThat(decide(leaf(2, 0))).isEqualTo(new Verdict.Refer(false, List.of(peer(1))));
  }

  @Test
  void theReserveGoesOnlyToAPressedJoiner() {
    fillWithLeaves(6);

    assertThat(decide(leaf(1, 0))).isInstanceOf(Verdict.Refer.class);
    assertThat(decide(pressed(0, Reachability.NAT))).isEqualTo(GRANT);
  }

  @Test
  void aRelayTakesALeafsSlotAndFeedsIt() {
    fillWithLeaves(6);

    assertThat(decide(relay(1, 0, 6)))
        .isInstanceOfSatisfying(
            Verdict.Displace.class,
            verdict -> assertThat(verdict.way()).isEqualTo(Verdict.Way.ADOPT));
  }

  @Test
  void protectionGoesBeforeAViewerIsTurnedAway() {
    Slot parity = node.feed(leaf(1, 0, Stake.PROTECTION, Reachability.NAT, false));
    fillWithLeaves(6);

    assertThat(decide(pressed(0, Reachability.NAT)))
        .isEqualTo(new Verdict.Displace(parity, Verdict.Way.YIELD));
  }

  @Test
  void aNewcomerCostsNobodyThePicture() {
    fillWithLeaves(7);

    assertThat(decide(pressed(0, Reachability.NAT))).isInstanceOf(Verdict.Refer.class);
  }

  @Test
  void anOrphanThatFeedsABranchTakesALeafsSlot() {
    fillWithLeaves(7);
    Terms terms =
        new Terms(true, Stake.PICTURE, Reachability.NAT, true, false, true, Terms.Offer.NONE);
    Claim branch = new Claim(peer(50), 0, new Summary(6, 7, 0, 0, 255, false, null), terms);

    assertThat(decide(branch))
        .isInstanceOfSatisfying(
            Verdict.Displace.class,
            verdict -> assertThat(verdict.way()).isEqualTo(Verdict.Way.EVICT));
  }

  @Test
  void aChildThatCanReachOthersStepsAsideForOneThatCannot() {
    for (int child = 1; child < 7; child++) {
      node.feed(leaf(child, 0, Stake.PICTURE, Reachability.SYMMETRIC_NAT, false));
    }
    Slot mobile = node.feed(leaf(7, 0));

    assertThat(decide(pressed(0, Reachability.SYMMETRIC_NAT)))
        .isEqualTo(new Verdict.Displace(mobile, Verdict.Way.STEP_ASIDE));
  }

  @Test
  void aNetworkThatHoldsMostSlotsGivesItsNewestToAnotherNetworkOnly() {
    Slot newest = null;
    for (int child = 1; child <= 6; child++) {
      newest = node.feed(leaf(child, 0));
    }

    assertThat(decide(leaf(256, 0))).isEqualTo(new Verdict.Displace(newest, Verdict.Way.EVICT));
    assertThat(decide(leaf(7, 0))).isInstanceOf(Verdict.Refer.class);
  }

  @Test
  void decidingChangesAndSendsNothing() {
    fillWithLeaves(7);
    int version = node.slots.version();
    node.mail.sent.clear();
    decide(relay(1, 0, 6));
    decide(pressed(0, Reachability.SYMMETRIC_NAT));

    assertThat(node.slots.version()).isEqualTo(version);
    assertThat(node.mail.sent).isEmpty();
  }

  /** Each is in a network of its own. */
  private void fillWithLeaves(int count) {
    for (int i = 1; i <= count; i++) {
      node.feed(leaf(256 * i, 0));
    }
  }

  private static Claim pressed(int tree, Reachability reach) {
    return leaf(50, tree, Stake.NEWCOMER, reach, true);
  }

  private Verdict decide(Claim joiner) {
    return allotment.decide(joiner, joinOf(joiner, Purpose.NEED));
  }
}
