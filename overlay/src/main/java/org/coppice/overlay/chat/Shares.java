package org.coppice.overlay.chat;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.gossip.Rumors;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.WireWriter;

/**
 * How much of the chat one party may fill. Keys are free, so the shares go by address: that of the
 * line's origin, and that of a peer who hands in the lines of others.
 */
final class Shares {
  /** The origin of this node's own lines, which are not limited here. */
  static final long OWN = 0;

  /** The origin of all bare lines. Gossip does not say where they come from. */
  static final long HEARSAY = 1;

  private static final int BYTES_A_SECOND = 2000;
  private static final int BURST_BYTES = 12_000;
  private static final int ORIGIN_BYTES_A_SECOND = 400;
  private static final int ORIGIN_BURST_BYTES = 3200;

  /** So an origin gets one short line a second, and eight at once. */
  private static final int LEAST_COST = ORIGIN_BYTES_A_SECOND;

  /** How many origins' worth the bare lines get, and a peer who speaks for others. */
  private static final int GROUP = 3;

  private final Timers timers;
  private final Recent<Long, TokenBucket> origins;
  private final Recent<Long, TokenBucket> agents;

  Shares(Timers timers) {
    this.timers = timers;
    origins = new Recent<>(timers, 512, Nanos.seconds(10));
    agents = new Recent<>(timers, 128, Nanos.seconds(10));
  }

  /** The limit on all lines but the broadcaster's. */
  static TokenBucket newTotal() {
    return new TokenBucket(BYTES_A_SECOND, BURST_BYTES);
  }

  /** An IPv4 address or an IPv6 /64. Nodes on this machine count one by one. */
  static long originOf(Address address) {
    Address plain = address.asPlain();
    Address party = plain.scope() == Address.Scope.LOOPBACK ? plain : plain.subscriber();
    return Rumors.idOf(new WireWriter().i64(party.high()).i64(party.low()).u16(party.port()).toBytes());
  }

  /**
   * Whether there is room for a line.
   *
   * @param agent the origin of the peer who hands it in for another, else {@link #OWN}
   */
  boolean allow(long origin, long agent, int cost) {
    return cost == 0
        || buckets(origin, agent).stream()
            .allMatch(it -> it.waitNs(Math.max(LEAST_COST, cost), timers.nowNs()) == 0);
  }

  void charge(long origin, long agent, int cost) {
    if (cost > 0) {
      buckets(origin, agent).forEach(it -> it.take(Math.max(LEAST_COST, cost), timers.nowNs()));
    }
  }

  private List<TokenBucket> buckets(long origin, long agent) {
    List<TokenBucket> buckets = new ArrayList<>();
    if (origin != OWN) {
      buckets.add(origins.renew(origin, () -> newShare(origin == HEARSAY ? GROUP : 1)));
    }
    if (agent != OWN) {
      buckets.add(agents.renew(agent, () -> newShare(GROUP)));
    }
    return buckets;
  }

  private static TokenBucket newShare(int origins) {
    return new TokenBucket(origins * ORIGIN_BYTES_A_SECOND, origins * ORIGIN_BURST_BYTES);
  }
}
