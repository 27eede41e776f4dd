package org.coppice.overlay.directory;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/**
 * The directory nodes that this one knows: the members of its own affinity group, and a few
 * contacts in each other group. It also says how large a group is.
 */
final class PeerTable {
  static final int CONTACTS_A_GROUP = 8;
  private static final int LEAST_QUORUM = 8;

  /** One public network gets at most this part of a group's places, so it cannot take them all. */
  private static final int NETWORKS_TO_FILL = 4;

  /** What this node has seen of a peer by itself. The best come first. */
  private enum Evidence {
    HEARD,
    HEARSAY,
    MISSED_ONCE
  }

  private record Peer(Contact contact, Evidence evidence, long sinceNs) {}

  private final Timers timers;
  private final RandomGenerator random;
  private final long self;
  private final NavigableMap<Long, Peer> peers = new TreeMap<>();

  /** Others may go on naming these for a while. */
  private final Recent<NodeId, Boolean> gone;

  private Region own = Region.ALL;

  PeerTable(NodeId self, Timers timers, RandomGenerator random) {
    this.self = Region.positionOf(self);
    this.timers = timers;
    this.random = random;
    gone = new Recent<>(timers, 512, Nanos.seconds(60));
  }

  Region own() {
    return own;
  }

  /** The peer itself has spoken as a directory node. */
  void onHeard(Contact peer) {
    gone.remove(peer.id());
    if (!peers.containsKey(Region.positionOf(peer.id()))) {
      // A restarted node has a new id.
      peers.values().removeIf(old -> old.contact.address().equals(peer.address()));
    }
    put(peer, Evidence.HEARD, false);
  }

  /**
   * Another has named the peer. It may take the place of the contact that was named longest ago.
   */
  void onNamed(Contact peer, boolean mayDisplace) {
    if (!gone.contains(peer.id()) && !peers.containsKey(Region.positionOf(peer.id()))) {
      put(peer, Evidence.HEARSAY, mayDisplace);
    }
  }

  void onSilent(Contact peer) {
    long position = Region.positionOf(peer.id());
    Peer known = peers.get(position);
    if (known != null && known.evidence == Evidence.HEARD) {
      peers.put(position, new Peer(known.contact, Evidence.MISSED_ONCE, timers.nowNs()));
    } else if (known != null) {
      peers.remove(position);
      gone.put(peer.id(), true);
    }
  }

  private void put(Contact peer, Evidence evidence, boolean mayDisplace) {
    long position = Region.positionOf(peer.id());
    if (position != self
        && !peer.isPage()
        && (peers.containsKey(position) || makeRoom(peer, mayDisplace))) {
      peers.put(position, new Peer(peer, evidence, timers.nowNs()));
    }
  }

  private boolean makeRoom(Contact peer, boolean mayDisplace) {
    Region region = Region.around(Region.positionOf(peer.id()), own.depth());
    boolean isMember = region.equals(own);
    Collection<Peer> there = in(region);
    Address network = peer.address().prefix();
    if (peer.address().scope() == Address.Scope.PUBLIC
        && there.stream().filter(it -> it.contact.address().prefix().equals(network)).count()
            >= (isMember ? 2 * LEAST_QUORUM : CONTACTS_A_GROUP) / NETWORKS_TO_FILL) {
      return false;
    }
    if (isMember) {
      // Each half has its own room, or the one that came first could keep the group from splitting.
      int depth = own.depth() + 1;
      return in(Region.around(Region.positionOf(peer.id()), depth)).size() < 3 * quorum(depth);
    }
    return there.size() < CONTACTS_A_GROUP
        || (mayDisplace
            && there.remove(
                Collections.min(
                    there,
                    Comparator.comparing((Peer it) -> it.evidence != Evidence.MISSED_ONCE)
                        .thenComparingLong(Peer::sinceNs))));
  }

  /** How many nodes each half of a group needs for the two to become groups of this depth. */
  private static int quorum(int depth) {
    return Math.max(LEAST_QUORUM, (1 << depth) / 2);
  }

  /** With about as many nodes in a group as there are groups, both are near the root of all. */
  boolean isCrowded() {
    int depth = own.depth() + 1;
    return depth <= Region.MAX_DEPTH
        && own.partsAt(depth).stream()
            .allMatch(half -> heard(half).size() + (half.contains(self) ? 1 : 0) >= quorum(depth));
  }

  /** Whether the group is too small to be safe, or the one beside it has died out. */
  boolean isSparse() {
    return own.depth() > 0
        && (in(own).size() + 1 < quorum(own.depth()) / 2 || in(own.sibling()).isEmpty());
  }

  void setDepth(int depth) {
    own = Region.around(self, depth);
    for (Region region : Region.ALL.partsAt(depth)) {
      List<Peer> there = new ArrayList<>(in(region));
      while (!region.equals(own) && there.size() > CONTACTS_A_GROUP) {
        peers.remove(positionOf(there.remove(random.nextInt(there.size()))));
      }
    }
  }

  /** Up to so many at random, none of them in doubt. A member counts once it has answered. */
  List<Contact> draw(Region region, int count) {
    List<Peer> left = new ArrayList<>(in(region));
    List<Contact> drawn = new ArrayList<>();
    while (drawn.size() < count && !left.isEmpty()) {
      Peer peer = left.remove(random.nextInt(left.size()));
      if (peer.evidence == Evidence.HEARD
          || (peer.evidence == Evidence.HEARSAY && !own.contains(positionOf(peer)))) {
        drawn.add(peer.contact);
      }
    }
    return drawn;
  }

  /**
   * Those to ask about a position, the best first. A group may have split further than this node's,
   * and then the nearer ones are in the right half.
   */
  List<Contact> nearest(long position) {
    Collection<Peer> group = in(Region.around(position, own.depth()));
    return (group.isEmpty() ? peers.values() : group)
        .stream()
            .sorted(
                Comparator.comparing((Peer it) -> it.evidence == Evidence.MISSED_ONCE)
                    .thenComparingLong(it -> positionOf(it) ^ position))
            .limit(CONTACTS_A_GROUP)
            .map(Peer::contact)
            .toList();
  }

  /** The members that have answered, in the order of a ring that starts after this node. */
  List<Contact> ring() {
    List<Peer> members = heard(own);
    members.sort(Comparator.comparingLong(it -> (positionOf(it) - self) & Long.MAX_VALUE));
    return members.stream().map(Peer::contact).toList();
  }

  /** The members that have answered, those that have been quiet for longest first. */
  List<Contact> quietest() {
    List<Peer> members = heard(own);
    members.sort(Comparator.comparingLong(Peer::sinceNs));
    return members.stream().map(Peer::contact).toList();
  }

  /** The members that have yet to answer, or did not the last time. */
  List<Contact> doubtful() {
    return in(own).stream().filter(it -> it.evidence != Evidence.HEARD).map(Peer::contact).toList();
  }

  boolean knows(Address address) {
    return peers.values().stream().anyMatch(peer -> peer.contact.address().equals(address));
  }

  int countIn(Region region) {
    return region.depth() == 0 ? peers.size() : in(region).size();
  }

  private static long positionOf(Peer peer) {
    return Region.positionOf(peer.contact.id());
  }

  private Collection<Peer> in(Region region) {
    return peers.subMap(region.first(), true, region.last(), true).values();
  }

  private List<Peer> heard(Region region) {
    List<Peer> heard = new ArrayList<>(in(region));
    heard.removeIf(peer -> peer.evidence != Evidence.HEARD);
    return heard;
  }
}
