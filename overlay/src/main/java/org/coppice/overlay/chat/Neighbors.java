package org.coppice.overlay.chat;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/** A node's gossip links, told apart by whether the peer reads batches or only bare lines. */
final class Neighbors {
  private final Forum forum;
  private final Recent<NodeId, Boolean> unordered;

  Neighbors(Forum forum, Timers timers) {
    this.forum = forum;
    unordered = new Recent<>(timers, 192, Nanos.seconds(30));
  }

  /** The peer's membership messages do not say how far it has read, as in release 0.1.0. */
  void onUnordered(Contact peer) {
    unordered.put(peer.id(), true);
  }

  boolean readsBatches(Contact peer) {
    return !unordered.contains(peer.id());
  }

  boolean hasUnordered() {
    return unordered.size() > 0;
  }

  List<Contact> ring() {
    return forum.ringLinks().stream().filter(this::readsBatches).toList();
  }

  List<Contact> others() {
    return forum.randomLinks().stream().filter(this::readsBatches).toList();
  }

  /** The ring links that read no batches, and up to two other such peers. */
  Set<Contact> unordered(RandomGenerator random) {
    Set<Contact> peers = new LinkedHashSet<>();
    if (hasUnordered()) {
      forum.ringLinks().stream().filter(peer -> !readsBatches(peer)).forEach(peers::add);
      peers.addAll(
          Draws.some(
              forum.randomLinks().stream().filter(peer -> !readsBatches(peer)).toList(),
              2,
              random));
    }
    return peers;
  }
}
