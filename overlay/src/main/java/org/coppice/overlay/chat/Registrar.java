package org.coppice.overlay.chat;

import java.util.HashSet;
import java.util.Set;
import org.coppice.overlay.committee.Delegate;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * The source's part in elections. It signs one mandate a term, for the first member that shows a
 * majority, and orders the chat itself while the committee has no leader to offer.
 */
final class Registrar {
  /** What the source promises a leader with each beat. */
  static final long PROMISE_NS = Nanos.seconds(4);

  /** After a promise, time for the leader's last batch to arrive. */
  private static final long DRAIN_NS = Nanos.millis(1500);

  private static final long TICK_NS = Nanos.millis(500);
  private static final long URGE_NS = Nanos.seconds(1);

  /** Often enough to keep a NAT before the source open to the members. */
  private static final long REMIND_NS = Nanos.seconds(10);

  private final Seat seat;
  private final Timers timers;
  private final Transcript transcript;
  private final Council council;
  private final Courier courier;
  private final SigningKey key;
  private final Alarm ticking;

  /** By claimant, the members whose votes it has shown. */
  private final Recent<NodeId, Set<ChannelKey>> shown;

  private Set<Contact> told = Set.of();
  private @Nullable NodeId leader;
  private long heardNs;
  private long promisedNs;
  private long toldNs = Nanos.LONG_AGO;

  Registrar(Chat.Parts parts, Courier courier, SigningKey key) {
    seat = parts.seat();
    timers = parts.timers();
    transcript = parts.transcript();
    council = parts.council();
    this.courier = courier;
    this.key = key;
    shown = new Recent<>(timers, 8, Campaign.VOTE_LIFE_NS);
    ticking = new Alarm(timers, this::tick);
    seat.messenger().on(ChatMessage.Claim.TYPE, ChatMessage.Claim::read, this::onClaim);
    seat.messenger().on(ChatMessage.Beat.TYPE, ChatMessage.Beat::read, this::onBeat);
    appoint(key.channelKey(), 0);
  }

  void onRoster() {
    council.others().stream().filter(member -> !told.contains(member)).forEach(this::tell);
    told = new HashSet<>(council.others());
    ticking.within(TICK_NS);
  }

  private void tick() {
    long nowNs = timers.nowNs();
    // An honest leader stops as soon as it learns that the committee is dissolved. One that beats
    // on is promised nothing more, since nobody is left to vote it out.
    boolean hasStopped =
        nowNs - promisedNs > PROMISE_NS + DRAIN_NS
            || (council.members().isEmpty() && nowNs - heardNs > DRAIN_NS);
    if (!council.holdsMandate() && hasStopped) {
      appoint(key.channelKey(), 0);
    } else if (nowNs - toldNs >= (council.holdsMandate() ? URGE_NS : REMIND_NS)) {
      tellAll();
    }
    if (!council.members().isEmpty() || !council.holdsMandate()) {
      ticking.after(TICK_NS);
    }
  }

  private void onBeat(Contact from, ChatMessage.Beat beat) {
    Delegate sender = council.member(from);
    if (beat.term() < transcript.term()) {
      tell(from);
    } else if (council.members().isEmpty()) {
      heardNs = from.id().equals(leader) ? timers.nowNs() : heardNs;
    } else if (sender != null && council.isLeader(sender.key())) {
      heardNs = timers.nowNs();
      promisedNs = heardNs;
      seat.messenger().hold(from.id());
      courier.onOffer(from, beat.head());
      seat.messenger().send(from, new ChatMessage.Promise(beat.term(), beat.untilMs()));
    }
  }

  private void onClaim(Contact from, ChatMessage.Claim claim) {
    Delegate claimant = council.member(from);
    Mandate mandate = transcript.mandate();
    if (claimant == null || mandate == null) {
      return;
    }
    if (claim.term() != mandate.term()) {
      tell(from);
      return;
    }
    Set<ChannelKey> voters = shown.renew(from.id(), HashSet::new);
    for (Delegate member : council.members()) {
      int name = ChatMessage.Ballot.nameOf(member);
      claim.ballots().stream()
          .filter(ballot -> ballot.voter() == name && !voters.contains(member.key()))
          .findFirst()
          .filter(it -> ChatMessage.Vote.isSigned(seat, member, claim.term(), it.signature()))
          .ifPresent(ballot -> voters.add(member.key()));
    }
    if (voters.size() >= council.majority()) {
      leader = from.id();
      // The source knows best how far its own term went.
      boolean isBelieved = !council.holdsMandate() && mandate.covers(claim.head());
      appoint(claimant.key(), isBelieved ? claim.head() : 0);
    }
  }

  private void appoint(ChannelKey next, long head) {
    long first = Math.max(head, transcript.newest()) + 1;
    transcript.take(Mandate.sign(seat.epoch(), key, transcript.term() + 1, first, next));
    shown.clear();
    heardNs = timers.nowNs();
    promisedNs = heardNs;
    tellAll();
  }

  private void tellAll() {
    toldNs = timers.nowNs();
    council.others().forEach(this::tell);
  }

  private void tell(Contact peer) {
    Mandate mandate = transcript.mandate();
    if (mandate != null) {
      seat.messenger().send(peer, new ChatMessage.Standing(mandate));
    }
  }
}
