package org.coppice.overlay.gossip;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.coppice.overlay.gossip.GossipMessage.Holding;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.membership.Membership;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;

/**
 * Gets a late joiner, or a node that a notice missed, the current ones. Versions ride on every
 * membership message, and a node that sees a higher one asks.
 */
final class CatchUp {
  /** Time for a notice that is on its way to arrive unasked. */
  private static final long GRACE_NS = Nanos.millis(200);

  private static final long RETRY_NS = Nanos.millis(400);

  private static final long STALE_CENSUS_TICKS = Nanos.seconds(12) / Notice.TICK_NS;

  private record Offer(Contact peer, Versions versions) {}

  private final Messenger messenger;
  private final Timers timers;
  private final Membership membership;
  private final RandomGenerator random;
  private final Supplier<Versions> own;
  private final BiConsumer<Contact, Versions> tellNewer;
  private final Recent<NodeId, Offer> offers;
  private final Alarm asking;
  private final Alarm announcing;
  private final TokenBucket answers = new TokenBucket(20, 40);

  CatchUp(
      Messenger messenger,
      Timers timers,
      Membership membership,
      RandomGenerator random,
      Supplier<Versions> own,
      BiConsumer<Contact, Versions> tellNewer) {
    this.messenger = messenger;
    this.timers = timers;
    this.membership = membership;
    this.random = random;
    this.own = own;
    this.tellNewer = tellNewer;
    offers = new Recent<>(timers, 8, Nanos.millis(1500));
    asking = new Alarm(timers, this::ask);
    announcing = new Alarm(timers, this::tellNeighbors);
    piggyback(() -> new byte[0], (from, tail) -> {});
    messenger.on(Holding.TYPE, Holding::read, this::onHolding);
  }

  /** Lets further bytes ride behind the versions. */
  void piggyback(Supplier<byte[]> tail, BiConsumer<Contact, byte[]> onTail) {
    membership.piggyback(
        () -> own.get().followedBy(tail.get()),
        (from, bytes) -> {
          WireReader in = new WireReader(bytes);
          onHeard(from, Versions.read(in));
          onTail.accept(from, in.raw(in.remaining()));
        });
  }

  /** This node has a new notice. Those whom the tree may have passed over should hear so soon. */
  void announce() {
    announcing.within(GRACE_NS);
  }

  private void tellNeighbors() {
    Set<Contact> peers = new LinkedHashSet<>(membership.ringLinks());
    peers.addAll(membership.reporters());
    peers.addAll(membership.newcomers());
    peers.forEach(peer -> messenger.send(peer, new Holding(false, own.get().toBytes())));
  }

  private void onHolding(Contact from, Holding holding) {
    Versions held = Versions.read(holding.versions());
    if (holding.asks() && answers.take(1, timers.nowNs())) {
      tellNewer.accept(from, held);
    }
    onHeard(from, held);
  }

  private void onHeard(Contact from, Versions held) {
    Offer offer = new Offer(from, held);
    if (isNews(offer)) {
      offers.put(from.id(), offer);
      if (!asking.isSet()) {
        asking.after(own.get().equals(Versions.NONE) ? 0 : GRACE_NS);
      }
    }
  }

  /** Others are often a census ahead for a moment. Only the collector should have sent it here. */
  private boolean isNews(Offer offer) {
    long censusLead = membership.reportsTo(offer.peer().id()) ? 0 : STALE_CENSUS_TICKS;
    return offer.versions().hasNewsFor(own.get(), censusLead);
  }

  /** Asks at random, so that one who offers and never sends cannot take every turn. */
  private void ask() {
    List<Offer> open = offers.values();
    open.removeIf(offer -> !isNews(offer));
    if (!open.isEmpty()) {
      messenger.send(Draws.one(open, random).peer(), new Holding(true, own.get().toBytes()));
      asking.after(RETRY_NS);
    }
  }
}
