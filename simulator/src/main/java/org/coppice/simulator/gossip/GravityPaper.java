package org.coppice.simulator.gossip;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.coppice.overlay.gossip.Gravity;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Plot;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;

/**
 * Jenkins, Hopkinson and Birman, figure 1: a quarter at rating 1, a quarter at 0.5, half at 0.25.
 */
final class GravityPaper {
  private static final List<Integer> RATINGS = List.of(1000, 500, 250, 250);
  private static final int SAMPLES = 200;
  private static final double TOLERANCE = 0.06;

  private GravityPaper() {}

  static Result run(Trial trial) {
    Gathering channel = new Gathering(trial.seed(), false, false);
    SortedMap<Integer, List<Gathering.Guest>> monitors = new TreeMap<>(Comparator.reverseOrder());
    SortedMap<Integer, Integer> strata = new TreeMap<>();
    for (int i = 0; i < trial.viewers(); i++) {
      int rating = RATINGS.get(i % RATINGS.size());
      Gathering.Guest monitor =
          channel.monitor((double) rating / Gravity.FULL_RATING, channel.source);
      monitors.computeIfAbsent(rating, key -> new ArrayList<>()).add(monitor);
      strata.merge(rating, 1, Integer::sum);
      channel.mesh.run(15.0 / trial.viewers());
    }
    channel.mesh.run(45);
    long first = channel.mesh.clock.nowNs() / Nanos.SECOND;
    monitors.values().forEach(stratum -> stratum.forEach(it -> it.endpoint.sentBytes = 0));
    monitors.values().forEach(stratum -> stratum.forEach(it -> it.endpoint.receivedBytes = 0));
    channel.source.endpoint.sentBytes = 0;
    int seconds = SAMPLES + 6;
    for (int second = 0; second < seconds; second++) {
      trial.progress().accept(second + " s");
      channel.mesh.run(1);
    }
    Gravity model = new Gravity(strata);
    Result result = new Result();
    double fullCost = cost(Objects.requireNonNull(monitors.get(Gravity.FULL_RATING)));
    monitors.forEach(
        (rating, stratum) -> {
          double published = Math.min(0.99, (double) rating / Gravity.FULL_RATING);
          double share = share(stratum, first);
          String name =
              "rating " + FigureUnit.NUMBER.format((double) rating / Gravity.FULL_RATING) + ": ";
          result
              .add(
                  Figure.of(
                          name + "by the recurrence",
                          model.infected(rating, Gravity.ROUNDS),
                          FigureUnit.SHARE)
                      .inPaper(published))
              .add(Figure.of(name + "samples received", share, FigureUnit.SHARE).inPaper(published))
              .add(
                  Figure.of(name + "off by", Math.abs(share - published), FigureUnit.SHARE)
                      .atMost(TOLERANCE))
              .add(
                  Figure.of(
                      name + "bytes in and out, of rating 1's",
                      cost(stratum) / fullCost,
                      FigureUnit.SHARE));
        });
    double sourceRate = 8.0 * channel.source.endpoint.sentBytes / seconds;
    return result
        .add(Figure.of("the source sends", sourceRate, FigureUnit.BITS_PER_SECOND))
        .add(plot(model, strata.keySet()));
  }

  private static double share(List<Gathering.Guest> stratum, long first) {
    long received =
        stratum.stream()
            .flatMap(monitor -> monitor.samples.stream())
            .filter(sample -> sample.number() >= first && sample.number() < first + SAMPLES)
            .count();
    return (double) received / SAMPLES / stratum.size();
  }

  private static double cost(List<Gathering.Guest> stratum) {
    return stratum.stream()
        .mapToLong(it -> it.endpoint.sentBytes + it.endpoint.receivedBytes)
        .average()
        .orElseThrow();
  }

  private static Plot plot(Gravity model, Set<Integer> ratings) {
    double[] rounds = IntStream.rangeClosed(0, Gravity.ROUNDS).asDoubleStream().toArray();
    List<Plot.Line> lines = new ArrayList<>();
    for (int rating : ratings) {
      double[] shares =
          Arrays.stream(rounds).map(round -> 100 * model.infected(rating, (int) round)).toArray();
      lines.add(new Plot.Line("rating " + (double) rating / Gravity.FULL_RATING, rounds, shares));
    }
    return new Plot("The recurrence", "round", "infected, %", lines);
  }
}
