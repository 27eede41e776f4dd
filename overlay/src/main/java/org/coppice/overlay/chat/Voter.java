package org.coppice.overlay.chat;

import java.util.List;
import org.coppice.overlay.committee.Delegate;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/**
 * A member's watch on the leader. It promises to keep one that beats and orders, and votes for the
 * next in the line of succession when the leader falls silent or sits on lines.
 */
final class Voter {
  private static final long TICK_NS = Nanos.millis(50);
  private static final long REVOTE_NS = Nanos.millis(150);

  /** The first candidates may be dead too, so one more is offered the vote after each such time. */
  private static final long WIDEN_NS = Nanos.millis(300);

  private static final int FIRST_CANDIDATES = 2;
  private static final int MAX_CANDIDATES = 6;

  /** A member promises nothing while a vote of its own may still be counted. */
  private static final long ABSTAIN_NS = Campaign.VOTE_LIFE_NS + Nanos.millis(300);

  /** When no line is ordered for so long although one is due, the whole committee is shown it. */
  private static final long ALERT_NS = Nanos.millis(600);

  private static final long STALL_NS = Nanos.seconds(2);

  private final Seat seat;
  private final Timers timers;
  private final Transcript transcript;
  private final Council council;
  private final Desk desk;
  private final Courier courier;
  private final Clerk clerk;
  private final Campaign candidate;
  private final Alarm ticking;
  private ChatMessage.@Nullable Vote vote;
  private long heardUntilNs;
  private long promisedUntilNs;
  private long opposedNs = Nanos.NEVER;
  private long votedNs = Nanos.LONG_AGO;
  private long stalledNs = Nanos.NEVER;
  private long alertedNs = Nanos.LONG_AGO;
  private long preparedNs = Nanos.LONG_AGO;

  Voter(Chat.Parts parts, Courier courier, Clerk clerk, Campaign candidate) {
    seat = parts.seat();
    timers = parts.timers();
    transcript = parts.transcript();
    council = parts.council();
    desk = parts.desk();
    this.courier = courier;
    this.clerk = clerk;
    this.candidate = candidate;
    ticking = new Alarm(timers, this::tick);
    seat.messenger().on(ChatMessage.Beat.TYPE, ChatMessage.Beat::read, this::onBeat);
    seat.messenger().on(ChatMessage.Standing.TYPE, ChatMessage.Standing::read, this::onStanding);
    transcript.onMandate(this::startOver);
  }

  void onRoster() {
    if (council.ownKey() != null && !ticking.isSet()) {
      startOver();
      ticking.after(TICK_NS);
    }
  }

  void onOrdered() {
    stalledNs = Nanos.NEVER;
  }

  /** The source orders only until the committee has chosen, so it is granted nothing. */
  private void startOver() {
    boolean isSources = council.isLeader(seat.epoch().key());
    promisedUntilNs = timers.nowNs() + (isSources ? 0 : Lease.FIRST_NS);
    heardUntilNs = promisedUntilNs;
    vote = null;
    opposedNs = Nanos.NEVER;
    votedNs = Nanos.LONG_AGO;
    stalledNs = Nanos.NEVER;
    preparedNs = Nanos.LONG_AGO;
  }

  private void onStanding(Contact from, ChatMessage.Standing standing) {
    council.onHeard(from);
    if (standing.mandate().term() <= transcript.term()) {
      return;
    }
    if (standing.mandate().isAuthentic(seat)) {
      transcript.take(standing.mandate());
    } else {
      seat.messenger().shun(from.id());
    }
  }

  private void onBeat(Contact from, ChatMessage.Beat beat) {
    Mandate mandate = transcript.mandate();
    Delegate sender = council.member(from);
    long nowNs = timers.nowNs();
    if (sender == null || council.ownKey() == null) {
      return;
    }
    if (mandate == null || beat.term() > mandate.term()) {
      seat.messenger().send(from, new ChatMessage.Promise(transcript.term(), 0));
    } else if (beat.term() < mandate.term()) {
      seat.messenger().send(from, new ChatMessage.Standing(mandate));
    } else if (council.isLeader(sender.key())) {
      seat.messenger().hold(from.id());
      courier.onOffer(from, beat.head());
      long untilNs = nowNs + Math.min(Lease.LONGEST_NS, Nanos.millis(beat.promiseMs()));
      heardUntilNs = Math.max(heardUntilNs, untilNs);
      if (!isStalled() && nowNs - votedNs > ABSTAIN_NS) {
        promisedUntilNs = Math.max(promisedUntilNs, untilNs);
        seat.messenger().send(from, new ChatMessage.Promise(beat.term(), beat.untilMs()));
      }
    }
  }

  private boolean isStalled() {
    return timers.nowNs() - stalledNs > STALL_NS;
  }

  private void tick() {
    SigningKey key = council.ownKey();
    if (key == null) {
      return;
    }
    ticking.after(TICK_NS);
    long nowNs = timers.nowNs();
    if (transcript.term() == 0 || council.holdsMandate()) {
      return;
    }
    watchLines();
    if (nowNs - preparedNs > Nanos.seconds(5)) {
      preparedNs = nowNs;
      candidates(FIRST_CANDIDATES).stream()
          .filter(peer -> !council.isSelf(peer))
          .forEach(seat.messenger()::prepare);
    }
    boolean opposes = nowNs >= promisedUntilNs && (nowNs >= heardUntilNs || isStalled());
    opposedNs = opposes ? Math.min(opposedNs, nowNs) : Nanos.NEVER;
    if (opposes && nowNs - votedNs >= REVOTE_NS) {
      cast(key);
    }
  }

  private void watchLines() {
    long nowNs = timers.nowNs();
    Desk.Slip slip = desk.overdue();
    stalledNs = slip == null ? Nanos.NEVER : Math.min(stalledNs, nowNs);
    if (slip != null && nowNs - stalledNs > ALERT_NS && nowNs - alertedNs > ALERT_NS) {
      Contact leader = council.leader();
      boolean hasAlerted = alertedNs > stalledNs;
      clerk.show(slip, hasAlerted && leader != null ? List.of(leader) : council.others());
      alertedNs = nowNs;
    }
  }

  private void cast(SigningKey key) {
    votedNs = timers.nowNs();
    ChatMessage.Vote own =
        vote == null
            ? ChatMessage.Vote.sign(seat.epoch(), key, transcript.term(), transcript.newest())
            : new ChatMessage.Vote(vote.term(), transcript.newest(), vote.signature());
    vote = own;
    long count = Math.min(MAX_CANDIDATES, FIRST_CANDIDATES + (votedNs - opposedNs) / WIDEN_NS);
    for (Contact peer : candidates(count)) {
      if (council.isSelf(peer)) {
        candidate.onVote(peer, own);
      } else {
        seat.messenger().send(peer, own);
      }
    }
  }

  private List<Contact> candidates(long count) {
    return council.successors().stream().limit(count).toList();
  }
}
