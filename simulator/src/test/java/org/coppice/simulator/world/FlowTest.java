package org.coppice.simulator.world;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class FlowTest {
  private static final int NODES = 7;

  @Test
  void theFlowEqualsTheLeastCutOfRandomGraphs() {
    SplittableRandom random = new SplittableRandom(1);
    for (int run = 0; run < 2000; run++) {
      long[] supplies = random.longs(NODES, 0, 20).toArray();
      long[] demands = random.longs(NODES, 0, 20).toArray();
      long pairs = random.nextLong() & random.nextLong();
      Flow.Edges edges = (giver, taker) -> ((pairs >> (giver * NODES + taker)) & 1) == 1;
      assertThat(Flow.max(supplies, demands, edges)).isEqualTo(leastCut(supplies, demands, edges));
    }
  }

  /** Tries every set of givers to cut. The takers that the others reach must be cut too. */
  private static long leastCut(long[] supplies, long[] demands, Flow.Edges edges) {
    long least = Long.MAX_VALUE;
    for (int cutGivers = 0; cutGivers < 1 << NODES; cutGivers++) {
      long cut = 0;
      for (int node = 0; node < NODES; node++) {
        boolean isReached = false;
        for (int giver = 0; giver < NODES; giver++) {
          isReached |= ((cutGivers >> giver) & 1) == 0 && edges.joins(giver, node);
        }
        cut += ((cutGivers >> node) & 1) * supplies[node] + (isReached ? demands[node] : 0);
      }
      least = Math.min(least, cut);
    }
    return least;
  }
}
