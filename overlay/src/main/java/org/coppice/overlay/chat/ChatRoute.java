package org.coppice.overlay.chat;

import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.gossip.Rumors;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * Who answers for a line. Keys are free, so a party is a hash of an address. A liar can make up the
 * origin or choose the agent, but never both.
 *
 * @param origin where the line was said, as far as the agent can be believed
 * @param agent who handed it to a member or a root, or to a page's parent
 */
record ChatRoute(long origin, long agent) {
  /** No party. */
  static final long NOBODY = 0;

  /** Of this node's own lines. */
  static final ChatRoute OWN = new ChatRoute(NOBODY, NOBODY);

  /** Of all bare lines. Gossip does not say where they come from. */
  static final ChatRoute HEARSAY = new ChatRoute(NOBODY, 1);

  static ChatRoute read(WireReader in) {
    return new ChatRoute(in.i64(), in.i64());
  }

  WireWriter write(WireWriter out) {
    return out.i64(origin).i64(agent);
  }

  /** An IPv4 address or an IPv6 /64. Nodes on this machine count one by one. */
  static long partyOf(Address address) {
    Address plain = address.asPlain();
    Address party = plain.scope() == Address.Scope.LOOPBACK ? plain : plain.subscriber();
    return hash(new WireWriter().i64(party.high()).i64(party.low()).u16(party.port()));
  }

  /** What to make of this route when a peer states it. Only members and roots are believed. */
  ChatRoute statedBy(Contact peer, boolean isBelieved) {
    long party = partyOf(peer.address());
    if (isBelieved && !equals(OWN)) {
      return this;
    }
    // A stated origin is kept apart, or a stranger could use up another's share.
    return new ChatRoute(
        origin == NOBODY || peer.isPage() ? party : hash(new WireWriter().i64(origin)), party);
  }

  List<Long> parties() {
    return Stream.of(origin, agent).filter(party -> party != NOBODY).distinct().toList();
  }

  private static long hash(WireWriter bytes) {
    return Rumors.idOf(bytes.toBytes());
  }
}
