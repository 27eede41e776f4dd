package org.coppice.overlay.chat;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;

/**
 * How much of the chat the parties of a {@link ChatRoute} may fill, and a member that passes it on.
 */
final class ChatQuotas {
  private static final int BYTES_A_SECOND = 2000;
  private static final int BURST_BYTES = 12_000;
  private static final int ORIGIN_BYTES_A_SECOND = 400;
  private static final int ORIGIN_BURST_BYTES = 3200;

  /** So an origin gets one short line a second, and eight at once. */
  private static final int LEAST_COST = ORIGIN_BYTES_A_SECOND;

  /** How many origins' worth an agent or a member gets. */
  private static final int GROUP = 3;

  private final Timers timers;
  private final Recent<Long, TokenBucket> origins;
  private final Recent<Long, TokenBucket> agents;

  ChatQuotas(Timers timers) {
    this.timers = timers;
    origins = new Recent<>(timers, 512, Nanos.seconds(10));
    agents = new Recent<>(timers, 512, Nanos.seconds(10));
  }

  /** The limit on all lines but the broadcaster's. */
  static TokenBucket newTotal() {
    return new TokenBucket(BYTES_A_SECOND, BURST_BYTES);
  }

  /**
   * Whether there is room for a line.
   *
   * @param member the party of the member that has passed it on, or {@link ChatRoute#NOBODY}
   */
  boolean allow(ChatRoute route, long member, int cost) {
    return cost == 0
        || buckets(route, member).stream()
            .allMatch(it -> it.waitNs(Math.max(LEAST_COST, cost), timers.nowNs()) == 0);
  }

  void charge(ChatRoute route, long member, int cost) {
    if (cost > 0) {
      buckets(route, member).forEach(it -> it.take(Math.max(LEAST_COST, cost), timers.nowNs()));
    }
  }

  private List<TokenBucket> buckets(ChatRoute route, long member) {
    List<TokenBucket> buckets = new ArrayList<>();
    if (route.origin() != ChatRoute.NOBODY) {
      buckets.add(origins.renew(route.origin(), () -> newShare(1)));
    }
    if (route.agent() != ChatRoute.NOBODY) {
      buckets.add(agents.renew(route.agent(), () -> newShare(GROUP)));
    }
    if (member != ChatRoute.NOBODY && member != route.agent()) {
      buckets.add(agents.renew(member, () -> newShare(GROUP)));
    }
    return buckets;
  }

  private static TokenBucket newShare(int origins) {
    return new TokenBucket(origins * ORIGIN_BYTES_A_SECOND, origins * ORIGIN_BURST_BYTES);
  }
}
