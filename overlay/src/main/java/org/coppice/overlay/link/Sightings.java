package org.coppice.overlay.link;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/**
 * Where peers see this node in one address family, and what that says of its NAT. Each network has
 * one vote, however many ports and addresses it calls from, and what is held already wins a tie.
 */
final class Sightings {
  private static final int NETWORKS = 7;
  private static final long RECENT_NS = Nanos.seconds(20);

  /** Time for a punch and three tries. */
  private static final long ANSWER_NS = Nanos.seconds(1);

  /** How the NAT chooses a public port. It takes two peers to tell. */
  private enum Mapping {
    UNTESTED,
    ONE_PORT,
    PORT_PER_PEER
  }

  /** {@code asCaller}: the NAT chose the port, and not a rule that forwards one. */
  private record Sighting(Address peer, Address seenAt, Place seenIn, boolean asCaller, long atNs) {
    /** A peer on the local network cannot outrank the others there by naming a public address. */
    Address.Scope rank() {
      return peer.scope().compareTo(seenAt.scope()) < 0 ? peer.scope() : seenAt.scope();
    }
  }

  private final Host host;
  private final Predicate<Address> isLinked;

  /** Oldest first. A link keeps its mapping, and so its sighting, alive. */
  private final Map<Address, Sighting> byNetwork = new LinkedHashMap<>();

  /** The networks that it has tried to meet while its NAT was untested, each with the first try. */
  private final Recent<Address, Long> tried;

  private @Nullable Address address;
  private Place hearsay = Place.UNKNOWN;
  private Mapping mapping = Mapping.UNTESTED;
  private boolean wasReachedUnasked;
  private Reachability reachability = Reachability.UNKNOWN;

  Sightings(Host host, Timers timers, Predicate<Address> isLinked) {
    tried = new Recent<>(timers, NETWORKS, RECENT_NS);
    this.host = host;
    this.isLinked = isLinked;
  }

  @Nullable Address address() {
    return address;
  }

  /** Where peers' address tables put the address. */
  Place hearsay() {
    return hearsay;
  }

  Reachability reachability() {
    return reachability;
  }

  boolean mayBeSymmetric() {
    return reachability != Reachability.OPEN && mapping != Mapping.ONE_PORT;
  }

  void onTry(Address peer, long nowNs) {
    if (mapping == Mapping.UNTESTED && !byNetwork.containsKey(networkOf(peer))) {
      tried.renew(networkOf(peer), () -> nowNs);
    }
  }

  /** Whether two networks have been tried in vain, and no second one has ever answered. */
  boolean isShutIn(long nowNs) {
    return reachability == Reachability.NAT
        && mapping == Mapping.UNTESTED
        && byNetwork.size() == 1
        && tried.values().stream().filter(sinceNs -> nowNs - sinceNs > ANSWER_NS).count() >= 2;
  }

  private static Address networkOf(Address peer) {
    return peer.scope() == Address.Scope.PUBLIC ? peer.prefix() : peer.subscriber();
  }

  /** Forgets old sightings by peers that have gone, and returns whether any other is left. */
  boolean prune(long nowNs) {
    byNetwork.values().removeIf(it -> nowNs - it.atNs() >= RECENT_NS && !isLinked.test(it.peer()));
    return !byNetwork.isEmpty();
  }

  void add(Address peer, Greeting greeting, boolean asCaller, long nowNs) {
    prune(nowNs);
    Address network = networkOf(peer);
    tried.remove(network);
    Sighting old = byNetwork.remove(network);
    boolean wasCaller = old != null && old.asCaller() && old.seenAt().equals(greeting.seenAt());
    byNetwork.put(
        network,
        new Sighting(peer, greeting.seenAt(), greeting.seenIn(), asCaller || wasCaller, nowNs));
    if (byNetwork.size() > NETWORKS) {
      byNetwork.remove(byNetwork.keySet().iterator().next());
    }
    Address elected = electAddress();
    if (!elected.equals(address)) {
      if (address != null && !elected.subscriber().equals(address.subscriber())) {
        mapping = Mapping.UNTESTED;
      }
      address = elected;
      hearsay = Place.UNKNOWN;
      wasReachedUnasked = false;
    }
    List<Sighting> agreeing =
        byNetwork.values().stream()
            .filter(it -> it.seenAt().subscriber().equals(elected.subscriber()))
            .toList();
    hearsay = electPlace(agreeing);
    testMapping(agreeing);
    judge();
  }

  /** A stranger's call came through with no hole punched for it. */
  void onReachedUnasked() {
    wasReachedUnasked = true;
    judge();
  }

  /** The votes count among the peers that look from furthest outside. */
  private Address electAddress() {
    Collection<Sighting> votes = byNetwork.values();
    return Collections.max(
            votes,
            Comparator.comparing(Sighting::rank)
                .thenComparingLong(
                    it -> votes.stream().filter(vote -> vote.seenAt().equals(it.seenAt())).count())
                .thenComparing(it -> it.seenAt().equals(address))
                .thenComparingLong(Sighting::atNs))
        .seenAt();
  }

  private Place electPlace(List<Sighting> votes) {
    List<Place> places =
        votes.stream().map(Sighting::seenIn).filter(it -> !it.equals(Place.UNKNOWN)).toList();
    return places.stream()
        .max(
            Comparator.comparingInt((Place it) -> Collections.frequency(places, it))
                .thenComparing(hearsay::equals))
        .orElse(hearsay);
  }

  /** Once two networks have seen one port, it takes three that differ to say otherwise. */
  private void testMapping(List<Sighting> ports) {
    if (ports.stream().map(Sighting::seenAt).distinct().count() < ports.size()) {
      mapping = Mapping.ONE_PORT;
    } else if (ports.stream().filter(Sighting::asCaller).count()
        >= (mapping == Mapping.ONE_PORT ? 3 : 2)) {
      mapping = Mapping.PORT_PER_PEER;
    }
  }

  private void judge() {
    if (address == null) {
      return;
    }
    if (host.isOwn(address)) {
      reachability = Reachability.OPEN;
    } else if (mapping == Mapping.PORT_PER_PEER) {
      reachability = Reachability.SYMMETRIC_NAT;
    } else {
      reachability = wasReachedUnasked ? Reachability.OPEN : Reachability.NAT;
    }
  }
}
