package org.coppice.overlay.gossip;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.membership.Census;
import org.coppice.overlay.time.Nanos;

/**
 * The median of the last seconds' counts. When a subtree's report takes a new way to the source, it
 * is briefly missing or counted twice. The larger the audience, the longer that way, and the
 * window.
 */
final class SteadyCensus {
  private static final long WINDOW_NS_A_HEAD = Nanos.millis(40);
  private static final long MAX_WINDOW_NS = Nanos.seconds(8);

  private record Count(Census census, int size, long atNs) {}

  private final List<Count> counts = new ArrayList<>();
  private Census median = Census.NOBODY;

  void add(Census census, long nowNs) {
    long windowNs = Math.min(MAX_WINDOW_NS, median.size() * WINDOW_NS_A_HEAD);
    counts.removeIf(count -> nowNs - count.atNs() >= windowNs);
    counts.add(new Count(census, census.size(), nowNs));
    int size = counts.stream().mapToInt(Count::size).sorted().toArray()[counts.size() / 2];
    // The newest of that size has the freshest health.
    for (Count count : counts) {
      median = count.size() == size ? count.census() : median;
    }
  }

  Census get() {
    return median;
  }
}
