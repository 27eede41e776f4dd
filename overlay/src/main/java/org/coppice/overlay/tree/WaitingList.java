package org.coppice.overlay.tree;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.coppice.overlay.api.Shortage;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.tree.TreeMessage.Invite;
import org.coppice.overlay.wire.NodeId;

/**
 * The viewers that a root knows to have been turned away. They try again ever less often, so it
 * invites them one by one when it sees room for them.
 */
final class WaitingList {
  private static final int MOST = 4096;

  /** Enough to find one that the room suits, where only some have a symmetric NAT. */
  private static final int LOOKS = 16;

  private final Position position;
  private final Room room;
  private final Guide guide;
  private final Context context;
  private final Recent<NodeId, Claim> waiting;
  private long inviteNs = Nanos.LONG_AGO;

  WaitingList(Position position, Room room, Guide guide) {
    this.position = position;
    this.room = room;
    this.guide = guide;
    context = position.context;
    waiting = new Recent<>(context.timers(), MOST, 2 * position.timings.idleRetryNs());
  }

  void onClaim(Claim claim) {
    if (claim.stake() == Stake.WAITING) {
      waiting.put(claim.peer().id(), claim);
    } else if (claim.stake() == Stake.PICTURE) {
      waiting.remove(claim.peer().id());
    }
  }

  void tick() {
    if (context.nowNs() < inviteNs || room.isCrowded() || waiting.size() == 0) {
      return;
    }
    inviteNs = context.nowNs() + position.timings.reportNs();
    List<Claim> claims = waiting.values();
    Collections.shuffle(claims, new Random(context.random().nextLong()));
    int promised = 0;
    for (Claim claim : claims.subList(0, Math.min(LOOKS, claims.size()))) {
      int slack = room.ownOffer().slack() + guide.slackFor(claim);
      if (slack - promised >= context.layout().neededTrees()) {
        promised += context.layout().neededTrees();
        context.messenger().send(claim.peer(), new Invite(0));
      }
    }
  }

  Shortage shortage() {
    List<Claim> claims = waiting.values();
    long each = position.budget.uploadFor(context.layout().neededTrees());
    return new Shortage(
        claims.size(),
        (int) claims.stream().filter(Claim::isWalledIn).count(),
        each * claims.size());
  }
}
