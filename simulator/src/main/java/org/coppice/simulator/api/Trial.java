package org.coppice.simulator.api;

import java.util.function.Consumer;

/**
 * One run of a scenario.
 *
 * @param progress takes a short line that says where the run is; cheap enough to call often
 */
public record Trial(long seed, int viewers, Consumer<String> progress, Options options) {
  public Trial(long seed, int viewers, Consumer<String> progress) {
    this(seed, viewers, progress, Options.NONE);
  }

  /** A part of this trial, such as a baseline, which says so in its progress. */
  public Trial part(String name, int partViewers) {
    return new Trial(
        seed, partViewers, line -> progress.accept(name + ": " + line), options.within(name));
  }
}
