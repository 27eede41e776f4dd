package org.coppice.overlay.link;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** The links, found by peer, by address and by session; and the peers that are refused one. */
final class LinkTable {
  /** For each channel, beside its parents and children. The quietest make way for new ones. */
  private static final int LOOSE_LINKS = 80;

  private static final int LOOSE_LINKS_OF_A_ROOT = 4096;

  /** Enough for a dormitory behind one NAT. */
  private static final int MAX_PER_SUBSCRIBER = 512;

  private static final long SWEEP_NS = Nanos.millis(250);
  private static final long SHUN_NS = Nanos.seconds(120);

  private final Map<NodeId, Link> byPeer = new LinkedHashMap<>();
  private final Map<Address, Link> byAddress = new HashMap<>();
  private final Map<Integer, Link> byIndex = new HashMap<>();
  private final Map<Address, Integer> perSubscriber = new HashMap<>();
  private final Recent<NodeId, Boolean> shunnedPeers;
  private final Recent<Address, Boolean> shunnedAddresses;
  private final Timers timers;
  private BiPredicate<NodeId, Address> isRoot = (peer, address) -> false;
  private int looseLimit = LOOSE_LINKS;
  private int held;
  private int sweeps;
  private long crowdedUntilNs = Nanos.LONG_AGO;

  LinkTable(Timers timers) {
    this.timers = timers;
    shunnedPeers = new Recent<>(timers, 256, SHUN_NS);
    shunnedAddresses = new Recent<>(timers, 256, SHUN_NS);
    timers.every(SWEEP_NS, SWEEP_NS, this::forgetIdle);
  }

  @Nullable Link get(NodeId peer) {
    return byPeer.get(peer);
  }

  @Nullable Link at(Address address) {
    return byAddress.get(address);
  }

  @Nullable Link withIndex(int index) {
    return byIndex.get(index);
  }

  int size() {
    return byPeer.size();
  }

  void sizeFor(int channelCount, boolean asRoot) {
    looseLimit = Math.max(1, channelCount) * LOOSE_LINKS + (asRoot ? LOOSE_LINKS_OF_A_ROOT : 0);
  }

  /** Heads meet every joiner. Near its limit, a node forgets the quiet links sooner. */
  boolean isCrowded() {
    return timers.nowNs() < crowdedUntilNs;
  }

  void spare(BiPredicate<NodeId, Address> roots) {
    isRoot = roots;
  }

  boolean isShunned(NodeId peer, Address address) {
    return (shunnedPeers.contains(peer) || shunnedAddresses.contains(address))
        && !isRoot.test(peer, address);
  }

  /** Files a new session, in the peer's link if it has one. Returns null if the peer is refused. */
  @Nullable Link add(Contact peer, SessionKeys session, long handshakeNs) {
    Link link = byPeer.get(peer.id());
    if (link != null) {
      if (link.previous != null) {
        byIndex.remove(link.previous.index);
      }
      link.previous = link.session;
      link.session = session;
      if (link.staysOff(peer.address(), timers.nowNs())) {
        // The peer follows once it hears from this node over IPv4.
        setOtherAddress(link, peer.address());
      } else {
        move(link, peer.address());
      }
      link.onHeard(peer.address(), timers.nowNs());
    } else if (isShunned(peer.id(), peer.address()) || !makeRoom(peer.address())) {
      return null;
    } else {
      link = new Link(peer, session, handshakeNs, timers.nowNs());
      byPeer.put(peer.id(), link);
      file(link);
    }
    byIndex.put(session.index, link);
    return link;
  }

  /** A link that changes family keeps its old address, so that nothing on its way is lost. */
  void move(Link link, Address to) {
    Address from = link.peer.address();
    unfile(link);
    if (!to.equals(from)) {
      link.otherAddress = to.isSameFamily(from) || to.isPage() ? null : from;
    }
    link.peer = new Contact(link.peer.id(), to, link.peer.place());
    link.pathCheck = null;
    file(link);
  }

  void setOtherAddress(Link link, Address proved) {
    unfile(link);
    link.otherAddress = proved;
    file(link);
  }

  void shun(NodeId peer) {
    Link link = byPeer.get(peer);
    if (link != null && isRoot.test(peer, link.peer.address())) {
      return;
    }
    shunnedPeers.put(peer, true);
    if (link != null) {
      shunnedAddresses.put(link.peer.address(), true);
      if (link.otherAddress != null) {
        shunnedAddresses.put(link.otherAddress, true);
      }
      remove(link);
    }
  }

  private boolean makeRoom(Address address) {
    if (address.scope() != Address.Scope.LOOPBACK
        && perSubscriber.getOrDefault(address.subscriber(), 0) >= MAX_PER_SUBSCRIBER) {
      return false;
    }
    if (byPeer.size() >= held + looseLimit) {
      long nowNs = timers.nowNs();
      List<Link> loose =
          byPeer.values().stream()
              .filter(link -> !link.isHeld(nowNs))
              .sorted(Comparator.comparingLong(Link::heardNs))
              .toList();
      held = byPeer.size() - loose.size();
      loose.subList(0, Math.max(0, loose.size() - looseLimit * 7 / 8)).forEach(this::remove);
    }
    return true;
  }

  private void forgetIdle() {
    long nowNs = timers.nowNs();
    int crowded = looseLimit * 4 / 5;
    if (++sweeps % 8 != 0 && byPeer.size() - held <= crowded && !isCrowded()) {
      return;
    }
    long loose = byPeer.values().stream().filter(link -> !link.isHeld(nowNs)).count();
    held = byPeer.size() - (int) loose;
    crowdedUntilNs = loose > crowded ? nowNs + Nanos.seconds(2) : crowdedUntilNs;
    byPeer.values().stream()
        .filter(link -> link.isIdle(isCrowded(), nowNs))
        .toList()
        .forEach(this::remove);
  }

  void remove(Link link) {
    byPeer.remove(link.peer.id());
    byIndex.remove(link.session.index);
    if (link.previous != null) {
      byIndex.remove(link.previous.index);
    }
    unfile(link);
  }

  private void file(Link link) {
    byAddress.put(link.peer.address(), link);
    if (link.otherAddress != null) {
      byAddress.putIfAbsent(link.otherAddress, link);
    }
    perSubscriber.merge(link.peer.address().subscriber(), 1, Integer::sum);
  }

  private void unfile(Link link) {
    byAddress.remove(link.peer.address(), link);
    if (link.otherAddress != null) {
      byAddress.remove(link.otherAddress, link);
    }
    perSubscriber.computeIfPresent(
        link.peer.address().subscriber(), (key, count) -> count == 1 ? null : count - 1);
  }
}
