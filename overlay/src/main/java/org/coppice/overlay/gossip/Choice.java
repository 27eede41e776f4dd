package org.coppice.overlay.gossip;

import java.util.List;
import java.util.function.IntFunction;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/** The part of a gossip protocol that varies: whom a node tells, and in which round. */
public interface Choice {
  /** The mark of a rumor that starts at this node. */
  int START = 0;

  /** For what goes from one node to another, and no further. */
  Choice NOBODY = arrival -> Plan.NONE;

  Plan plan(Arrival arrival);

  /**
   * A copy of a valid rumor.
   *
   * @param rumor the first 64 bits of its SHA-256
   * @param from null where it starts
   * @param mark as the sender's choice set it
   */
  record Arrival(long rumor, byte[] bytes, @Nullable Contact from, int mark, boolean isFirst) {
    boolean isFrom(Contact peer) {
      return from != null && from.id().equals(peer.id());
    }
  }

  record Target(Contact peer, int mark) {}

  /** Round 0 is at once. Each round's targets are chosen when it comes. */
  record Plan(int rounds, IntFunction<List<Target>> targets) {
    static final Plan NONE = new Plan(0, round -> List.of());

    static Plan once(List<Contact> peers, int mark) {
      return new Plan(1, round -> peers.stream().map(peer -> new Target(peer, mark)).toList());
    }
  }
}
