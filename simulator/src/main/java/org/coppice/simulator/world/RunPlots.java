package org.coppice.simulator.world;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Plot;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Table;

/** The run step by step, as plots and a table. */
final class RunPlots {
  /** The trees as they are at {@code atNs}, and the blocks published in the step before. */
  private record Step(
      long atNs,
      GroupResult blocks,
      long watching,
      long playing,
      int orphans,
      long moves,
      int rootChildren,
      double meanDepth,
      int maxDepth,
      double acrossAs) {}

  private final List<Step> steps = new ArrayList<>();
  private long[] movesByPeer = {};

  void add(ForestSnapshot census, GroupResult blocks, int peers, long nowNs) {
    long[] before = movesByPeer;
    movesByPeer = new long[peers];
    long moves = 0;
    for (Peer peer : census.running) {
      movesByPeer[peer.index] = census.status(peer).moves();
      moves += movesByPeer[peer.index] - (peer.index < before.length ? before[peer.index] : 0);
    }
    List<Peer> watching = census.running.stream().filter(Peer::isWatching).toList();
    var depths = census.depths(peer -> true);
    steps.add(
        new Step(
            nowNs,
            blocks,
            watching.size(),
            watching.stream().filter(peer -> peer.viewing.hasPlayed()).count(),
            census.orphans().size(),
            moves,
            census.trees().map(census::rootChildren).sum(),
            depths.getAverage(),
            Math.max(0, depths.getMax()),
            census.shareAcrossAs()));
  }

  void addTo(Result result) {
    result
        .add(
            plot(
                "Continuity",
                "% of blocks on time",
                line("on time", step -> 100 * step.blocks().continuity()),
                line("served", step -> 100 * step.blocks().served())))
        .add(
            plot(
                "Delay",
                "ms from input to output",
                line("median", step -> 1e3 * step.blocks().delaySeconds(0.5)),
                line("p99", step -> 1e3 * step.blocks().delaySeconds(0.99))))
        .add(
            plot(
                "Audience",
                "viewers",
                line("asked", Step::watching),
                line("have played", Step::playing),
                line("lack a tree", Step::orphans)))
        .add(plot("Moves", "new parents and colors", line("moves", Step::moves)))
        .add(plot("Depth", "hops", line("mean", Step::meanDepth), line("most", Step::maxDepth)))
        .add(
            plot("Locality", "% of data edges", line("cross an AS", step -> 100 * step.acrossAs())))
        .add(table());
  }

  private boolean isInHours() {
    return !steps.isEmpty() && steps.get(steps.size() - 1).atNs() > Nanos.seconds(7200);
  }

  private Plot plot(String title, String yLabel, Plot.Line... lines) {
    return new Plot(title, isInHours() ? "hours" : "seconds", yLabel, List.of(lines));
  }

  private Plot.Line line(String name, ToDoubleFunction<Step> value) {
    double scale = isInHours() ? 3600 : 1;
    return new Plot.Line(
        name,
        steps.stream().mapToDouble(step -> World.seconds(step.atNs()) / scale).toArray(),
        steps.stream().mapToDouble(value).toArray());
  }

  private Table table() {
    return new Table(
        "Step by step",
        List.of(
            "second",
            "viewers",
            "have played",
            "lack a tree",
            "moves",
            "root children",
            "depth",
            "most",
            "cross an AS",
            "unserved",
            "missed",
            "delay",
            "p99"),
        steps.stream().map(RunPlots::row).toList());
  }

  private static List<String> row(Step step) {
    return Stream.of(
            step.atNs() / Nanos.SECOND,
            step.watching(),
            step.playing(),
            step.orphans(),
            step.moves(),
            step.rootChildren(),
            FigureUnit.NUMBER.format(step.meanDepth()),
            step.maxDepth(),
            FigureUnit.SHARE.format(step.acrossAs()),
            step.blocks().unserved(),
            step.blocks().missed(),
            FigureUnit.SECONDS.format(step.blocks().delaySeconds(0.5)),
            FigureUnit.SECONDS.format(step.blocks().delaySeconds(0.99)))
        .map(String::valueOf)
        .toList();
  }
}
