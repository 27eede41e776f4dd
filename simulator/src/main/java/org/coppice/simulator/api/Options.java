package org.coppice.simulator.api;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the user asks of every trial. A null leaves the choice to the scenario.
 *
 * @param bitsPerSecond the stream's mean rate
 * @param pages the share of the viewers who are in a browser
 * @param renditions the rates of those added to the stream
 * @param thin the share of the viewers whose downlink is thin
 */
public record Options(
    @Nullable Long bitsPerSecond,
    @Nullable Long latencyNs,
    double pages,
    List<Long> renditions,
    double thin,
    @Nullable Trace trace) {
  /** The rate of a scenario that takes one and is given none. */
  public static final long USUAL_BITS_PER_SECOND = 4_000_000;

  public static final Options NONE = new Options(null, null, 0, List.of(), 0, null);

  /**
   * Where one node's decisions go, a line each.
   *
   * @param node its number in the tables; nodes count from 0 as they start
   */
  public record Trace(int node, Consumer<String> lines) {}

  /** The same, with each traced line marked as being from this part of a run. */
  Options within(String part) {
    if (trace == null) {
      return this;
    }
    Consumer<String> lines = trace.lines();
    return new Options(
        bitsPerSecond,
        latencyNs,
        pages,
        renditions,
        thin,
        new Trace(trace.node(), line -> lines.accept(part + ": " + line)));
  }
}
