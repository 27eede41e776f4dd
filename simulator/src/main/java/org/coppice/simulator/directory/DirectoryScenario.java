package org.coppice.simulator.directory;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;

/** Lookups, state and traffic in a directory, and then what is left when half of it crashes. */
public final class DirectoryScenario {
  public static final Scenario SCENARIO =
      new Scenario(
          "directory",
          "paper: Kelips lookups in one hop, and after half the nodes crash",
          1000,
          100,
          DirectoryScenario::run);

  private static final int LOOKUPS = 10_000;
  private static final int QUIET_S = 30;

  /** Past the two minutes for which a record with no heartbeat is still found. */
  private static final int AFTERMATH_S = 130;

  private DirectoryScenario() {}

  private static Result run(Trial trial) {
    int nodes = trial.viewers();
    double smallState = meanState(new Population(trial.part("a quarter", nodes / 4)));
    Population all = new Population(trial);
    double state = meanState(all);
    Result result =
        new Result()
            .under(
                nodes
                    + " nodes, "
                    + all.channels()
                    + " channels, "
                    + FigureUnit.SHARE.format(Population.LOSS)
                    + " loss")
            .add(Figure.of("groups", mean(all, Directory.Status::groups), FigureUnit.NUMBER))
            .add(Figure.of("state entries a node", state, FigureUnit.NUMBER))
            .add(Figure.of("state with a quarter of the nodes", smallState, FigureUnit.NUMBER))
            // The root gives 2, and state in proportion to the nodes would give 4.
            .add(
                Figure.of("growth of state", state / smallState, FigureUnit.TIMES)
                    .atMost(2.2)
                    .inPaper(2));
    addTraffic(result, all);
    List<Population.Probe> calm = all.probe(LOOKUPS, 10);
    result
        .add(Figure.of("channels listed", (double) all.listed() / all.channels(), FigureUnit.SHARE))
        .add(share("lookups in one hop", calm, it -> it.tries() <= 1).atLeast(0.99))
        .add(median("lookup time, median", calm));
    all.crashHalf();
    List<Population.Probe> atOnce = all.probe(LOOKUPS, 5);
    List<Population.Probe> later = all.probe(LOOKUPS, AFTERMATH_S);
    List<Population.Probe> mended = all.probe(LOOKUPS, 10);
    double listed = (double) all.listed() / all.channels();
    return result
        .add(withinThreeTries("half crashed, first 5 s", atOnce))
        .add(withinThreeTries("half crashed, next 130 s", later))
        .add(withinThreeTries("half crashed, after that", mended))
        .add(share("half crashed, first 5 s: one hop", atOnce, it -> it.tries() <= 1))
        .add(share("half crashed, after that: one hop", mended, it -> it.tries() <= 1))
        .add(Figure.of("half crashed, after that: channels listed", listed, FigureUnit.SHARE));
  }

  /** All that a node sends while nobody looks anything up, its answers to sources included. */
  private static void addTraffic(Result result, Population all) {
    long[] before = all.volunteers.stream().mapToLong(Volunteer::sentBytes).toArray();
    all.run(QUIET_S);
    DoubleSummaryStatistics rates =
        IntStream.range(0, before.length)
            .mapToDouble(i -> 8.0 * (all.volunteers.get(i).sentBytes() - before[i]) / QUIET_S)
            .summaryStatistics();
    result
        .add(
            Figure.of("background traffic, mean", rates.getAverage(), FigureUnit.BITS_PER_SECOND)
                .atMost(32_000))
        .add(
            Figure.of(
                    "background traffic, busiest node", rates.getMax(), FigureUnit.BITS_PER_SECOND)
                .atMost(32_000));
  }

  private static double meanState(Population all) {
    return mean(all, Directory.Status::stateEntries);
  }

  private static double mean(Population all, ToIntFunction<Directory.Status> value) {
    return all.volunteers.stream().map(Volunteer::status).mapToInt(value).average().orElseThrow();
  }

  private static Figure withinThreeTries(String when, List<Population.Probe> probes) {
    return share(when + ": found within three tries", probes, it -> it.tries() <= 3).atLeast(0.999);
  }

  private static Figure share(
      String name, List<Population.Probe> probes, Predicate<Population.Probe> counts) {
    long good = probes.stream().filter(Population.Probe::isRight).filter(counts).count();
    return Figure.of(name, (double) good / probes.size(), FigureUnit.SHARE);
  }

  private static Figure median(String name, List<Population.Probe> probes) {
    long[] times = probes.stream().mapToLong(Population.Probe::tookNs).sorted().toArray();
    return Figure.of(name, (double) times[times.length / 2] / Nanos.SECOND, FigureUnit.SECONDS);
  }
}
