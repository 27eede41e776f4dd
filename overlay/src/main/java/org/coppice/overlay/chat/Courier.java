package org.coppice.overlay.chat;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.coppice.overlay.gossip.Choice;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.RingCast;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** Spreads batches by RingCast, and fetches those that this node has missed. */
final class Courier {
  /** The ring alone suffices while nothing fails. The rest carries a rumor past losses and gaps. */
  static final int FAN_OUT = 4;

  /** Time for a batch that is on its way to arrive unasked. */
  private static final long GRACE_NS = Nanos.millis(120);

  private static final long RETRY_NS = Nanos.millis(250);
  private static final long GIVE_UP_NS = Nanos.seconds(10);
  private static final long SUSPICION_NS = Nanos.millis(700);
  private static final int SUSPICIOUS_TRIES = 3;

  /** After so many tries among its peers, a node asks a member or a root too. */
  private static final int NEAR_TRIES = 4;

  /** A copy this young is passed on, since the peers beyond this node may have missed it too. */
  private static final long YOUNG_TICKS = Nanos.seconds(3) / Forum.TICK_NS;

  private record Offer(Contact peer, long head) {}

  private final Seat seat;
  private final Timers timers;
  private final Forum forum;
  private final Transcript transcript;
  private final Council council;
  private final Neighbors neighbors;
  private final RandomGenerator random;
  private final Epidemic gossip;
  private final Epidemic copies;
  private final Recent<NodeId, Offer> offers;
  private final Alarm asking;
  private final Alarm suspecting;
  private final TokenBucket answers = new TokenBucket(16_000, 48_000);
  private long askedFrom = -1;
  private long stuckNs;
  private int tries;
  private int suspicions;

  Courier(Chat.Parts parts) {
    seat = parts.seat();
    timers = parts.timers();
    forum = parts.forum();
    transcript = parts.transcript();
    council = parts.council();
    neighbors = parts.neighbors();
    random = parts.random();
    Messenger messenger = seat.messenger();
    Choice ringCast = new RingCast(neighbors::ring, neighbors::others, FAN_OUT, random);
    gossip = new Epidemic(messenger, timers, Epidemic.Kind.BATCH, ringCast, this::judgeGossip);
    copies =
        new Epidemic(messenger, timers, Epidemic.Kind.BATCH_COPY, Choice.NOBODY, this::judgeCopy);
    offers = new Recent<>(timers, 8, Nanos.millis(1500));
    asking = new Alarm(timers, this::ask);
    suspecting = new Alarm(timers, this::suspect);
    messenger.on(ChatMessage.Fetch.TYPE, ChatMessage.Fetch::read, this::onFetch);
    forum.piggyback(() -> new WireWriter().varint(transcript.head()).toBytes(), this::onRider);
    transcript.onMandate(this::mindGap);
  }

  /** The committee gets a batch of this node's own directly, and so keeps all that gossip has. */
  void publish(Batch batch) {
    byte[] rumor = batch.toBytes();
    council.others().forEach(member -> copies.tell(member, rumor));
    gossip.start(rumor);
    transcript.take(batch);
  }

  /** A peer says that it has read so far. */
  void onOffer(Contact peer, long head) {
    if (head > transcript.head()) {
      offers.put(peer.id(), new Offer(peer, head));
      if (!asking.isSet()) {
        asking.after(GRACE_NS);
      }
    }
  }

  /** A bare line has come. Behind peers that carry no batches, that is the only sign of one. */
  void onBareLine() {
    if (neighbors.hasUnordered()) {
      suspicions = SUSPICIOUS_TRIES;
      suspecting.within(SUSPICION_NS);
    }
  }

  private void onRider(Contact from, byte[] rider) {
    if (rider.length == 0) {
      neighbors.onUnordered(from);
    } else {
      onOffer(from, new WireReader(rider).varint());
    }
  }

  private @Nullable Runnable judgeGossip(Contact from, byte[] rumor) {
    if (!take(from, Batch.read(rumor))) {
      return null;
    }
    suspecting.cancel();
    return () -> {};
  }

  private @Nullable Runnable judgeCopy(Contact from, byte[] rumor) {
    Batch batch = Batch.read(rumor);
    boolean isYoung = forum.clock() >= 0 && forum.clock() - batch.stamp() < YOUNG_TICKS;
    return take(from, batch) && isYoung ? () -> gossip.start(rumor) : null;
  }

  private boolean take(Contact from, Batch batch) {
    if (!transcript.lacks(batch)) {
      return false;
    }
    boolean hasMandate = transcript.knows(batch.mandate()) || batch.mandate().isAuthentic(seat);
    if (!hasMandate || !batch.isLeaders(seat)) {
      seat.messenger().shun(from.id());
      return false;
    }
    boolean isNews = transcript.take(batch);
    if (isNews) {
      onOffer(from, batch.number());
    }
    mindGap();
    return isNews;
  }

  private void mindGap() {
    if (transcript.hasGap() && !asking.isSet()) {
      asking.after(GRACE_NS);
    }
  }

  private void ask() {
    if (askedFrom != transcript.next() || !transcript.hasGap()) {
      askedFrom = transcript.next();
      stuckNs = timers.nowNs();
      tries = 0;
    } else if (timers.nowNs() - stuckNs > GIVE_UP_NS) {
      transcript.skip();
    }
    List<Contact> ahead = new ArrayList<>();
    offers.values().stream()
        .filter(offer -> offer.head() > transcript.head())
        .forEach(offer -> ahead.add(offer.peer()));
    if (ahead.isEmpty() && !transcript.hasGap()) {
      askedFrom = -1;
      return;
    }
    if (ahead.stream().anyMatch(peer -> !council.isRoot(peer))) {
      ahead.removeIf(council::isRoot);
    }
    // At random, so that one who offers and never sends cannot take every turn.
    fetchFrom(ahead);
    if (ahead.isEmpty() || tries > 0) {
      fetchFrom(neighbors.others());
    }
    if (++tries % NEAR_TRIES == 0) {
      fetchFrom(council.doors());
    }
    asking.after(RETRY_NS);
  }

  private void suspect() {
    fetchFrom(council.doors().stream().filter(neighbors::readsBatches).toList());
    if (--suspicions > 0) {
      suspecting.after(SUSPICION_NS);
    }
  }

  private void fetchFrom(List<Contact> peers) {
    int wanted = 0;
    for (int bit = 0; bit < Integer.SIZE; bit++) {
      wanted |= transcript.get(transcript.next() + bit) == null ? 1 << bit : 0;
    }
    if (!peers.isEmpty()) {
      seat.messenger()
          .send(Draws.one(peers, random), new ChatMessage.Fetch(transcript.next(), wanted));
    }
  }

  /** An asker who is far behind gets the newest batch too, which tells it how far. */
  private void onFetch(Contact from, ChatMessage.Fetch fetch) {
    if (fetch.first() == 0 || transcript.head() - fetch.first() >= Integer.SIZE) {
      answer(from, transcript.head());
    }
    for (int bit = 0; bit < Integer.SIZE && fetch.first() > 0; bit++) {
      if ((fetch.wanted() & (1 << bit)) != 0) {
        answer(from, fetch.first() + bit);
      }
    }
  }

  private void answer(Contact to, long number) {
    Batch batch = transcript.get(number);
    if (batch != null) {
      byte[] rumor = batch.toBytes();
      if (answers.take(rumor.length + Epidemic.OVERHEAD_BYTES, timers.nowNs())) {
        copies.tell(to, rumor);
      }
    }
  }
}
