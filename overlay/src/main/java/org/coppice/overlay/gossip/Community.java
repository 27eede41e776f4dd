package org.coppice.overlay.gossip;

import java.util.List;
import java.util.function.Consumer;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.committee.KnownCommittee;
import org.coppice.overlay.membership.Membership;
import org.coppice.overlay.membership.Parents;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * A node's part in a channel's membership and gossip, for one epoch. A command that is not for the
 * node's role does nothing.
 */
public final class Community {
  private final Timers timers;
  private final Citizen citizen;
  private final @Nullable Membership membership;
  private final @Nullable NoticeBoard board;
  private final @Nullable Forum forum;
  private final @Nullable SampleMaker sampleMaker;
  private final @Nullable Announcer announcer;

  public Community(Seat seat) {
    timers = seat.timers().child();
    CarrierGossip carrierGossip =
        seat.role() == Role.MONITOR ? null : new CarrierGossip(seat, timers);
    citizen = carrierGossip == null ? new MonitorGossip(seat, timers) : carrierGossip;
    membership = carrierGossip == null ? null : carrierGossip.membership;
    board = carrierGossip == null ? null : carrierGossip.board;
    forum = carrierGossip;
    sampleMaker = carrierGossip == null ? null : carrierGossip.sampleMaker;
    announcer = carrierGossip == null ? null : carrierGossip.announcer;
  }

  public void setParents(Parents parents) {
    if (membership != null) {
      membership.setParents(parents);
    }
  }

  /** Takes a linked peer: a new tree parent or child, or a monitor's root. */
  public void meet(Contact peer) {
    citizen.meet(peer);
  }

  /**
   * Takes a root that the caller has authenticated: the one that answered a join, a mirror at the
   * source, or the source at a mirror.
   */
  public void meetRoot(Contact root) {
    citizen.meetRoot(root);
  }

  /** A peer that carries the stream, from the height-l subtree with weight K^-(l+1). No root. */
  public @Nullable Contact repairTarget() {
    return membership == null ? null : membership.drawCarrier();
  }

  /** Drops a peer that the trees have found dead. */
  public void forget(NodeId peer) {
    if (membership != null) {
      membership.forget(peer);
    }
  }

  /** Seeks further peers for {@link #repairTarget}. */
  public void widenViews() {
    if (membership != null) {
      membership.widen();
    }
  }

  public Audience audience() {
    return citizen.audience();
  }

  public Notices notices() {
    return citizen.notices();
  }

  /** A monitor has none. */
  public @Nullable Forum forum() {
    return forum;
  }

  /** One that is too long is cut. */
  public void setTitle(String title) {
    if (announcer != null) {
      announcer.setTitle(title);
    }
  }

  /** One that is too long is cut. */
  public void setMessage(String message) {
    if (announcer != null) {
      announcer.setMessage(message);
    }
  }

  public void mute(String sender, boolean muted) {
    if (announcer != null) {
      announcer.mute(sender, muted);
    }
  }

  public void deleteLine(String id) {
    if (announcer != null) {
      announcer.deleteLine(id);
    }
  }

  public void setSlowMode(int seconds) {
    if (announcer != null) {
      announcer.setSlowMode(seconds);
    }
  }

  public void setNewKeyWait(int seconds) {
    if (announcer != null) {
      announcer.setNewKeyWait(seconds);
    }
  }

  /** Spreads the signed list of renditions. */
  public void setRenditions(byte[] list) {
    if (announcer != null) {
      announcer.setRenditions(list);
    }
  }

  /** Hands on each list of renditions that the source spreads. */
  public void followRenditions(Consumer<byte[]> reader) {
    if (board != null) {
      board.followRenditions(reader);
    }
  }

  /** The committee as this node knows it. A monitor knows none. */
  public @Nullable KnownCommittee committee() {
    return board == null ? null : board.committee();
  }

  public boolean isOnCommittee() {
    return board != null && board.committee().isMember();
  }

  /** Signs the committee's roster, and spreads it. */
  public void setRoster(byte[] roster) {
    if (announcer != null) {
      announcer.setRoster(roster);
    }
  }

  /** The mirrors that the broadcaster has signed for. */
  public List<Contact> mirrors() {
    return membership == null ? List.of() : membership.mirrors();
  }

  /** How long the epoch has run; negative until a census comes. */
  public long ageNs() {
    return board == null || board.clock() < 0 ? -1 : board.clock() * Notice.TICK_NS;
  }

  public void announceEnd() {
    if (announcer != null) {
      announcer.announceEnd();
    }
  }

  public void setThumbnail(byte[] jpeg) {
    if (sampleMaker != null) {
      sampleMaker.setThumbnail(jpeg);
    }
  }

  public boolean isMonitored() {
    return sampleMaker != null && sampleMaker.isMonitored();
  }

  /** Says farewell, and stops all periodic work. */
  public void leave() {
    citizen.leave();
    timers.close();
  }

  public int stateEntries() {
    return citizen.stateEntries();
  }
}
