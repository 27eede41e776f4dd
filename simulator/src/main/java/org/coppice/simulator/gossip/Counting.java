package org.coppice.simulator.gossip;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import org.coppice.overlay.membership.Draws;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Plot;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;

/** Membership and aggregation alone: 500 joins a second, calm, and then a tenth crash. */
final class Counting {
  private static final double JOINS_A_SECOND = 500;
  private static final int SETTLE_SECONDS = 20;
  private static final int CALM_SECONDS = 20;
  private static final double TOLERANCE = 0.02;

  private final Trial trial;
  private final Gathering channel;
  private final List<double[]> timeline = new ArrayList<>();
  private final Result result = new Result();

  private Counting(Trial trial) {
    this.trial = trial;
    channel = new Gathering(trial.seed(), false, false);
  }

  static Result run(Trial trial) {
    return new Counting(trial).measure();
  }

  private Result measure() {
    Mesh.Endpoint source = channel.source.endpoint;
    long busiestBytes = 0;
    while (channel.viewers.size() < trial.viewers()) {
      int joins = (int) Math.min(JOINS_A_SECOND, trial.viewers() - channel.viewers.size());
      source.sentBytes = 0;
      channel.joinOver(joins, 1);
      busiestBytes = Math.max(busiestBytes, source.sentBytes);
      note();
    }
    result.add(
        Figure.of(
            "the source sends, busiest second of joins",
            8.0 * busiestBytes,
            FigureUnit.BITS_PER_SECOND));
    pass(SETTLE_SECONDS);
    result.add(error("20 s after the last join"));
    measureCalm();
    Draws.some(channel.viewers, trial.viewers() / 10, channel.mesh.random)
        .forEach(Gathering.Guest::crash);
    pass(SETTLE_SECONDS);
    return result.add(error("20 s after a tenth crash")).add(plot());
  }

  private void measureCalm() {
    long sent = sum(it -> it.endpoint.sentBytes);
    long probes = sum(it -> it.endpoint.probeBytes);
    channel.source.endpoint.sentBytes = 0;
    pass(CALM_SECONDS);
    double perSecond = 8.0 / CALM_SECONDS;
    double perNode = perSecond / channel.viewers.size();
    double entries = (double) sum(it -> it.community.stateEntries()) / channel.viewers.size();
    result
        .add(
            Figure.of(
                    "a node sends, calm, without handshakes",
                    perNode * (sum(it -> it.endpoint.sentBytes) - sent),
                    FigureUnit.BITS_PER_SECOND)
                .atMost(16_000))
        .add(
            Figure.of(
                "of which SWIM's probes",
                perNode * (sum(it -> it.endpoint.probeBytes) - probes),
                FigureUnit.BITS_PER_SECOND))
        .add(
            Figure.of(
                "the source sends, calm",
                perSecond * channel.source.endpoint.sentBytes,
                FigureUnit.BITS_PER_SECOND))
        .add(Figure.of("state entries, a node", entries, FigureUnit.NUMBER));
  }

  private long sum(ToLongFunction<Gathering.Guest> value) {
    return channel.viewers.stream().mapToLong(value).sum();
  }

  private Figure error(String when) {
    double size = channel.viewers.size();
    double heads = (double) sum(it -> Math.abs(it.community.audience().size() - (long) size));
    return Figure.of("viewers' count is off, " + when, heads / size / size, FigureUnit.SHARE)
        .atMost(TOLERANCE);
  }

  private void pass(int seconds) {
    for (int second = 0; second < seconds; second++) {
      channel.mesh.run(1);
      note();
    }
  }

  private void note() {
    int counted = channel.source.community.audience().size();
    timeline.add(new double[] {timeline.size() + 1, channel.viewers.size(), counted});
    trial
        .progress()
        .accept(timeline.size() + " s, " + channel.viewers.size() + " nodes, counted " + counted);
  }

  private Plot plot() {
    IntFunction<double[]> column =
        index -> timeline.stream().mapToDouble(row -> row[index]).toArray();
    return new Plot(
        "Audience",
        "seconds",
        "nodes",
        List.of(
            new Plot.Line("true", column.apply(0), column.apply(1)),
            new Plot.Line("counted at the source", column.apply(0), column.apply(2))));
  }
}
