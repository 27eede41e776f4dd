package org.coppice.simulator.api;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * One scenario at one size, over several seeds.
 *
 * @param viewers may be {@link Scenario#DRAWN}
 * @param results by seed, in the order in which they ran
 */
public record Study(Scenario scenario, int viewers, Options options, Map<Long, Result> results) {
  public static Study run(
      Scenario scenario, int viewers, long firstSeed, int seeds, Consumer<String> progress) {
    return run(scenario, new Trial(firstSeed, viewers, progress), seeds);
  }

  /** Runs the seeds from the first trial's upwards, one after another. */
  public static Study run(Scenario scenario, Trial first, int seeds) {
    Map<Long, Result> results = new LinkedHashMap<>();
    for (int i = 0; i < seeds; i++) {
      long seed = first.seed() + i;
      Trial trial = new Trial(seed, first.viewers(), first.progress(), first.options());
      results.put(seed, scenario.body().apply(trial.part("seed " + seed, first.viewers())));
    }
    return new Study(
        scenario, first.viewers(), first.options(), Collections.unmodifiableMap(results));
  }

  /** Each figure's values, seed by seed. */
  public List<List<Figure>> rows() {
    Map<String, List<Figure>> byName = new LinkedHashMap<>();
    for (Result result : results.values()) {
      for (Figure figure : result.figures()) {
        byName.computeIfAbsent(figure.name(), name -> new ArrayList<>()).add(figure);
      }
    }
    return List.copyOf(byName.values());
  }

  /** The mean of a row, in which every seed weighs the same. */
  public static Figure mean(List<Figure> row) {
    return row.get(0).with(row.stream().mapToDouble(Figure::value).average().orElseThrow());
  }

  /** The means that have a target. */
  public List<Figure> judgedMeans() {
    return rows().stream().map(Study::mean).filter(Figure::isJudgedOnMean).toList();
  }

  public boolean passed() {
    return results.values().stream().allMatch(Result::passed)
        && judgedMeans().stream().allMatch(Figure::isMet);
  }
}
