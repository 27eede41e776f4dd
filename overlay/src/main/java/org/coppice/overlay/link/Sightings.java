package org.coppice.overlay.link;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** Where peers see this node in one address family, and what that says of its NAT. */
final class Sightings {
  private static final int PEERS = 7;
  private static final long RECENT_NS = Nanos.seconds(20);

  /** How the NAT chooses a public port. It takes two peers to tell. */
  private enum Mapping {
    UNTESTED,
    ONE_PORT,
    PORT_PER_PEER
  }

  /** {@code asCaller}: the NAT chose the port, and not a rule that forwards one. */
  private record Sighting(Address seenAt, Place seenIn, boolean asCaller, long atNs) {}

  private final Host host;
  private final Predicate<Address> isLinked;

  /** By the peer's address, oldest first. A link keeps its mapping, and so its sighting, alive. */
  private final Map<Address, Sighting> byPeer = new LinkedHashMap<>();

  private @Nullable Address address;
  private Place hearsay = Place.UNKNOWN;
  private Mapping mapping = Mapping.UNTESTED;
  private boolean wasReachedUnasked;
  private Reachability reachability = Reachability.UNKNOWN;

  Sightings(Host host, Predicate<Address> isLinked) {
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

  /** Forgets old sightings by peers that have gone, and returns whether any other is left. */
  boolean prune(long nowNs) {
    byPeer
        .entrySet()
        .removeIf(entry -> !isRecent(entry.getValue(), nowNs) && !isLinked.test(entry.getKey()));
    return !byPeer.isEmpty();
  }

  void add(Address peer, Greeting greeting, boolean asCaller, long nowNs) {
    prune(nowNs);
    Sighting old = byPeer.remove(peer);
    boolean wasCaller = old != null && old.asCaller() && old.seenAt().equals(greeting.seenAt());
    byPeer.put(
        peer, new Sighting(greeting.seenAt(), greeting.seenIn(), asCaller || wasCaller, nowNs));
    if (byPeer.size() > PEERS) {
      byPeer.remove(byPeer.keySet().iterator().next());
    }
    Sighting best = elect(byPeer.values().stream().filter(it -> isRecent(it, nowNs)).toList());
    Address elected = best.seenAt();
    if (!elected.equals(address)) {
      if (address != null && !elected.subscriber().equals(address.subscriber())) {
        mapping = Mapping.UNTESTED;
      }
      address = elected;
      hearsay = Place.UNKNOWN;
      wasReachedUnasked = false;
    }
    hearsay = hearsay.orElse(best.seenIn());
    testMapping(elected);
    judge();
  }

  /** A stranger's call came through with no hole punched for it. */
  void onReachedUnasked() {
    wasReachedUnasked = true;
    judge();
  }

  /** Among addresses of the widest scope the votes count; the address held so far wins a tie. */
  private Sighting elect(List<Sighting> recent) {
    return Collections.max(
        recent,
        Comparator.comparing((Sighting it) -> it.seenAt().scope())
            .thenComparingLong(
                it -> recent.stream().filter(vote -> vote.seenAt().equals(it.seenAt())).count())
            .thenComparing(it -> it.seenAt().equals(address)));
  }

  private void testMapping(Address elected) {
    List<Sighting> ports =
        byPeer.values().stream()
            .filter(it -> it.seenAt().subscriber().equals(elected.subscriber()))
            .toList();
    if (ports.stream().map(Sighting::seenAt).distinct().count() < ports.size()) {
      mapping = Mapping.ONE_PORT;
    } else if (ports.stream().filter(Sighting::asCaller).count() >= 2) {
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

  private static boolean isRecent(Sighting sighting, long nowNs) {
    return nowNs - sighting.atNs() < RECENT_NS;
  }
}
