package org.coppice.simulator.api;

import java.util.function.Function;

/**
 * An experiment. Its result depends on the trial's seed, size and options alone.
 *
 * @param name as typed after {@code coppice simulate}
 * @param summary one line for the list
 * @param viewers its size, unless the user gives another; or {@link #DRAWN}
 * @param minViewers the smallest size at which it can be set up
 * @param takesStream whether the user may set its bitrate and latency
 */
public record Scenario(
    String name,
    String summary,
    int viewers,
    int minViewers,
    boolean takesStream,
    Function<Trial, Result> body) {
  /** As a size: each seed draws its own. */
  public static final int DRAWN = 0;

  public Scenario(
      String name, String summary, int viewers, int minViewers, Function<Trial, Result> body) {
    this(name, summary, viewers, minViewers, false, body);
  }
}
