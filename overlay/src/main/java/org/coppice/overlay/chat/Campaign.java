package org.coppice.overlay.chat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.coppice.overlay.committee.Delegate;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/** Counts the votes that a member is offered, and claims the next term once they are a majority. */
final class Campaign {
  static final long VOTE_LIFE_NS = Nanos.millis(500);

  private static final long RECLAIM_NS = Nanos.millis(100);

  /** How long a claim waits for a batch that a voter says it has. */
  private static final long CATCH_UP_NS = Nanos.millis(600);

  private final Seat seat;
  private final Timers timers;
  private final Transcript transcript;
  private final Council council;
  private final Courier courier;
  private final Lease lease;
  private final Recent<NodeId, ChatMessage.Vote> votes;
  private long wonNs = Nanos.NEVER;
  private long claimedNs = Nanos.LONG_AGO;

  Campaign(Chat.Parts parts, Courier courier, Lease lease) {
    seat = parts.seat();
    timers = parts.timers();
    transcript = parts.transcript();
    council = parts.council();
    this.courier = courier;
    this.lease = lease;
    votes = new Recent<>(timers, 64, VOTE_LIFE_NS);
    seat.messenger().on(ChatMessage.Vote.TYPE, ChatMessage.Vote::read, this::onVote);
    transcript.onMandate(this::onMandate);
  }

  private void onMandate() {
    if (council.holdsMandate()) {
      lease.begin(wonNs == Nanos.NEVER ? timers.nowNs() - Lease.FIRST_NS : wonNs);
    }
    votes.clear();
    wonNs = Nanos.NEVER;
  }

  void onVote(Contact from, ChatMessage.Vote vote) {
    Mandate mandate = transcript.mandate();
    Delegate voter = council.member(from);
    if (mandate == null || voter == null || council.ownKey() == null) {
      return;
    }
    if (vote.term() < mandate.term()) {
      seat.messenger().send(from, new ChatMessage.Standing(mandate));
    } else if (vote.term() == mandate.term() && isAuthentic(voter, vote)) {
      votes.put(from.id(), vote);
      courier.onOffer(from, vote.head());
      count();
    }
  }

  private boolean isAuthentic(Delegate voter, ChatMessage.Vote vote) {
    ChatMessage.Vote known = votes.get(voter.contact().id());
    return (known != null && Arrays.equals(known.signature(), vote.signature()))
        || ChatMessage.Vote.isSigned(seat, voter, vote.term(), vote.signature());
  }

  private void count() {
    long nowNs = timers.nowNs();
    List<ChatMessage.Ballot> ballots = new ArrayList<>();
    boolean isBehind = false;
    for (Delegate member : council.members()) {
      ChatMessage.Vote vote = votes.get(member.contact().id());
      if (vote != null) {
        ballots.add(new ChatMessage.Ballot(ChatMessage.Ballot.nameOf(member), vote.signature()));
        isBehind |= vote.head() > transcript.newest();
      }
    }
    Contact source = council.source();
    if (source == null || ballots.size() < council.majority()) {
      return;
    }
    wonNs = Math.min(wonNs, nowNs);
    if (nowNs - claimedNs < RECLAIM_NS || (isBehind && nowNs - wonNs < CATCH_UP_NS)) {
      return;
    }
    claimedNs = nowNs;
    for (int from = 0; from < ballots.size(); from += ChatMessage.Claim.MAX_BALLOTS) {
      List<ChatMessage.Ballot> some =
          ballots.subList(from, Math.min(ballots.size(), from + ChatMessage.Claim.MAX_BALLOTS));
      seat.messenger()
          .send(source, new ChatMessage.Claim(transcript.term(), transcript.newest(), some));
    }
  }
}
