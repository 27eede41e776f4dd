package org.coppice.simulator.world;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A maximum flow from givers to takers, by shortest augmenting paths. Nearly every pair is joined,
 * so edges are asked for and never stored.
 */
final class Flow {
  private static final int NONE = -1;

  /** Whether a giver can send to a taker, at any rate. */
  interface Edges {
    boolean joins(int giver, int taker);
  }

  private final long[] spare;
  private final Edges edges;
  private final List<Map<Integer, Long>> sentByGiver = new ArrayList<>();

  /** By giver: the taker from which the search reached it. */
  private final int[] reachedFrom;

  /** By taker: the giver from which the search reached it. */
  private final int[] fedBy;

  /** Givers that a failed search has reached. No later path can lead through them. */
  private final boolean[] isSpent;

  private Flow(long[] supplies, int takers, Edges edges) {
    this.spare = supplies.clone();
    this.edges = edges;
    this.reachedFrom = new int[supplies.length];
    this.fedBy = new int[takers];
    this.isSpent = new boolean[supplies.length];
    Arrays.stream(supplies).forEach(supply -> sentByGiver.add(new LinkedHashMap<>()));
  }

  static long max(long[] supplies, long[] demands, Edges edges) {
    Flow flow = new Flow(supplies, demands.length, edges);
    long total = 0;
    for (int taker = 0; taker < demands.length; taker++) {
      total += flow.fill(taker, demands[taker]);
    }
    return total;
  }

  private long fill(int taker, long demand) {
    long got = 0;
    while (got < demand) {
      int giver = search(taker);
      if (giver == NONE) {
        break;
      }
      got += augment(giver, taker, demand - got);
    }
    return got;
  }

  /** A giver with some to spare, from which a path of trades leads to the taker. */
  private int search(int first) {
    Arrays.fill(reachedFrom, NONE);
    Arrays.fill(fedBy, NONE);
    Deque<Integer> takers = new ArrayDeque<>(List.of(first));
    while (!takers.isEmpty()) {
      int taker = takers.remove();
      for (int giver = 0; giver < spare.length; giver++) {
        if (spare[giver] > 0 && edges.joins(giver, taker)) {
          reachedFrom[giver] = taker;
          return giver;
        }
      }
      for (int giver = 0; giver < spare.length; giver++) {
        if (!isSpent[giver] && reachedFrom[giver] == NONE && edges.joins(giver, taker)) {
          reachedFrom[giver] = taker;
          for (int other : sentByGiver.get(giver).keySet()) {
            if (other != first && fedBy[other] == NONE) {
              fedBy[other] = giver;
              takers.add(other);
            }
          }
        }
      }
    }
    for (int giver = 0; giver < spare.length; giver++) {
      isSpent[giver] |= reachedFrom[giver] != NONE;
    }
    return NONE;
  }

  private long augment(int giver, int first, long wanted) {
    long amount = Math.min(wanted, spare[giver]);
    for (int taker = reachedFrom[giver]; taker != first; taker = reachedFrom[fedBy[taker]]) {
      amount = Math.min(amount, sentByGiver.get(fedBy[taker]).getOrDefault(taker, 0L));
    }
    spare[giver] -= amount;
    send(giver, reachedFrom[giver], amount);
    for (int taker = reachedFrom[giver]; taker != first; taker = reachedFrom[fedBy[taker]]) {
      send(fedBy[taker], taker, -amount);
      send(fedBy[taker], reachedFrom[fedBy[taker]], amount);
    }
    return amount;
  }

  private void send(int giver, int taker, long more) {
    sentByGiver
        .get(giver)
        .merge(taker, more, (was, added) -> was + added == 0 ? null : was + added);
  }
}
