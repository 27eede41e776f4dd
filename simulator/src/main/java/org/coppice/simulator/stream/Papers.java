package org.coppice.simulator.stream;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Plot;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.ForestSnapshot;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** The results of the paper on BGP-based clustering and independent trees. */
final class Papers {
  private static final Place SOURCE = new Place("CH", 64_512);
  private static final Place COUNTRY_A = new Place("CH", 64_513);
  private static final Place COUNTRY_B = new Place("SE", 64_514);
  private static final int MAX_FAN_OUT = 4;

  private static final double MINUTES_UP = 15;
  private static final double MINUTES_TO_MEND = 4;
  private static final double MINUTES_A_DAY = 1440;
  private static final int DAYS = 20_000;

  private Papers() {}

  static List<Scenario> scenarios() {
    return List.of(
        new Scenario(
            "paper-depth", "two countries, 2 trees, fan-out 1 to 4", 210, 21, Papers::depth),
        StreamScenarios.standard(
            "paper-downtime", "how long all trees are down at once", Papers::downtime));
  }

  private static Result depth(Trial trial) {
    long[] uploads = uploadsByFanOut(trial);
    World world = new World(trial, new Setup().trees(2, 0));
    world.startSource(new Profile(SOURCE, uploads[MAX_FAN_OUT]));
    List<Profile> profiles = new ArrayList<>();
    for (int i = 0; i < trial.viewers(); i++) {
      long upload = uploads[world.random().nextInt(1, MAX_FAN_OUT + 1)];
      profiles.add(new Profile(i % 7 < 5 ? COUNTRY_A : COUNTRY_B, upload));
    }
    Standard.gather(world, Standard.sample(world, profiles, 1));
    world.run(30);
    GroupResult tally = world.tally();
    world.run(10);
    world.finish();
    ForestSnapshot census = world.census();
    IntSummaryStatistics a = census.depths(peer -> peer.machine().place().equals(COUNTRY_A));
    IntSummaryStatistics b = census.depths(peer -> peer.machine().place().equals(COUNTRY_B));
    int widest =
        world.peers().stream()
            .mapToInt(peer -> peer.channelStatus().children().size())
            .max()
            .orElse(0);
    return Standard.report(
        world,
        new Result()
            .add(asInPaper("mean depth, country A", a.getAverage(), 5.3))
            .add(asInPaper("mean depth, country B", b.getAverage(), 5.7))
            .add(asInPaper("greatest depth, country A", a.getMax(), 8))
            .add(asInPaper("greatest depth, country B", b.getMax(), 8))
            .add(asInPaper("most children of one node", widest, MAX_FAN_OUT))
            .add(Standard.continuity(tally).atLeast(1))
            .add(Standard.converged(world)));
  }

  private static Figure asInPaper(String name, double value, double published) {
    return Figure.of(name, value, FigureUnit.NUMBER).atMost(published).inPaper(published);
  }

  /** A node works its fan-out out from its upload, so a few are asked what they make of theirs. */
  private static long[] uploadsByFanOut(Trial trial) {
    World pilot = new World(trial.part("fan-outs", 0), new Setup().trees(2, 0));
    pilot.startSource(new Profile(SOURCE, pilot.streams(200)));
    List<Profile> ladder =
        IntStream.range(4, 36)
            .mapToObj(quarters -> new Profile(SOURCE, pilot.streams(quarters / 4.0)))
            .toList();
    List<Peer> asked = Standard.gather(pilot, ladder);
    long[] uploads = new long[MAX_FAN_OUT + 1];
    Arrays.setAll(
        uploads,
        fanOut ->
            Math.round(
                asked.stream()
                    .filter(peer -> peer.channelStatus().slots() == fanOut)
                    .mapToLong(Peer::upload)
                    .average()
                    .orElse(0)));
    return uploads;
  }

  private static Result downtime(Trial trial) {
    World world = Standard.audience(trial);
    FailureScenarios.replaceViewers(world, 30, world::crash);
    world.run(30);
    world.finish();
    double mendSeconds = world.mendSeconds().average().orElse(Double.NaN);
    double four = drawnMinutesDown(4, world.random());
    double six = drawnMinutesDown(6, world.random());
    double error = Math.max(Math.abs(four / 2.82 - 1), Math.abs(six / 0.12 - 1));
    Result result =
        new Result()
            .add(Figure.of("minutes down a day, 4 trees", four, FigureUnit.NUMBER).inPaper(2.82))
            .add(Figure.of("minutes down a day, 6 trees", six, FigureUnit.NUMBER).inPaper(0.12))
            .add(
                Figure.of("largest deviation from the paper", error, FigureUnit.SHARE).atMost(0.15))
            .add(
                Figure.of("mean time to mend, measured", mendSeconds, FigureUnit.SECONDS)
                    .atMost(1)
                    .inPaper(60 * MINUTES_TO_MEND))
            .add(Standard.newParent(world))
            .add(
                new Plot(
                    "All trees down, by the paper's formula",
                    "trees",
                    "log10 of minutes a day",
                    List.of(
                        formula("mended in 4 minutes", MINUTES_TO_MEND),
                        formula("mended as measured", mendSeconds / 60))));
    return Standard.report(world, result);
  }

  private static Plot.Line formula(String name, double minutesToMend) {
    double down = minutesToMend / (MINUTES_UP + minutesToMend);
    double[] trees = IntStream.rangeClosed(1, 6).asDoubleStream().toArray();
    return new Plot.Line(
        name,
        trees,
        Arrays.stream(trees).map(n -> Math.log10(MINUTES_A_DAY * Math.pow(down, n))).toArray());
  }

  /** The paper's model, with no nodes in it: trees that fail and mend apart, at random times. */
  private static double drawnMinutesDown(int trees, RandomGenerator random) {
    double minutesDown = 0;
    int up = trees;
    for (double minute = 0; minute < DAYS * MINUTES_A_DAY; ) {
      double failureRate = up / MINUTES_UP;
      double changeRate = failureRate + (trees - up) / MINUTES_TO_MEND;
      double stay = random.nextExponential() / changeRate;
      minutesDown += up == 0 ? stay : 0;
      minute += stay;
      up += random.nextDouble(changeRate) < failureRate ? -1 : 1;
    }
    return minutesDown / DAYS;
  }
}
