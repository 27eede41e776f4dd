package org.coppice.simulator.gossip;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.coppice.overlay.gossip.RingCast;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Table;
import org.coppice.simulator.api.Trial;

/** Voulgaris and van Steen, section 7: a calm overlay, a crash of a tenth, and churn. */
final class RingCastPaper {
  static final int FULL_SIZE = 10_000;

  /** Shorter than the product's, to save time. Churn is then faster for the ring's upkeep. */
  private static final int CYCLE_SECONDS = 1;

  private static final int CYCLES = 35;
  private static final int CHURN_CYCLES = 20;
  private static final double CHURN = 0.002;
  private static final List<Integer> FAN_OUTS = List.of(2, 3, 4, 6, 8, 11);
  private static final int RUNS = 20;
  private static final int SWEEP_RUNS = 3;

  private final FrozenCrowd crowd;
  private final Result result = new Result();

  private RingCastPaper(Trial trial) {
    crowd = new FrozenCrowd(trial, Nanos.seconds(CYCLE_SECONDS));
    crowd.map();
    crowd.organize(CYCLES * CYCLE_SECONDS);
  }

  static Result run(Trial trial) {
    RingCastPaper paper = new RingCastPaper(trial);
    paper.calm();
    paper.crash();
    paper.churn();
    return paper.result;
  }

  private FrozenCrowd.Outcome ringCast(int fanOut, int runs) {
    return crowd.spread(
        node ->
            new RingCast(
                node.membership::ringLinks, node.membership::randomLinks, fanOut, node.random),
        0,
        runs);
  }

  private FrozenCrowd.Outcome randCast(int fanOut, int runs) {
    return crowd.spread(
        node -> new RingCast(List::of, node.membership::randomLinks, fanOut, node.random), 0, runs);
  }

  private void calm() {
    Map<Integer, FrozenCrowd.Outcome> random = new TreeMap<>();
    List<List<String>> rows = new ArrayList<>();
    double worst = 0;
    for (int fanOut : FAN_OUTS) {
      FrozenCrowd.Outcome ring = ringCast(fanOut, SWEEP_RUNS);
      FrozenCrowd.Outcome rand = randCast(fanOut, fanOut == 6 || fanOut == 11 ? RUNS : SWEEP_RUNS);
      random.put(fanOut, rand);
      worst = Math.max(worst, 1 - ring.reach());
      rows.add(
          List.of(
              Integer.toString(fanOut),
              FigureUnit.SHARE.format(1 - ring.reach()),
              FigureUnit.NUMBER.format(ring.copies()),
              FigureUnit.SHARE.format(1 - rand.reach()),
              FigureUnit.SHARE.format(rand.complete())));
    }
    Figure atSix =
        Figure.of(
            "RandCast's complete runs, fan-out 6",
            Objects.requireNonNull(random.get(6)).complete(),
            FigureUnit.SHARE);
    result
        .add(
            Figure.of("RingCast's misses, worst of fan-outs 2 to 11", worst, FigureUnit.SHARE)
                .atMost(0)
                .inPaper(0))
        .add(crowd.nodes.size() >= FULL_SIZE ? atSix.atMost(0.1).inPaper(0) : atSix)
        .add(
            Figure.of(
                    "RandCast's complete runs, fan-out 11",
                    Objects.requireNonNull(random.get(11)).complete(),
                    FigureUnit.SHARE)
                .atLeast(0.9)
                .inPaper(1))
        .add(
            new Table(
                "No failures",
                List.of(
                    "fan-out", "RingCast misses", "copies a node", "RandCast misses", "complete"),
                rows));
  }

  private void crash() {
    List<FrozenCrowd.Node> crashed =
        Draws.some(crowd.nodes, crowd.nodes.size() / 10, crowd.mesh.random);
    crashed.forEach(node -> node.endpoint.isDown = true);
    double ratio = compare("a tenth crashed", 3);
    result.add(
        Figure.of("a tenth crashed: RandCast's misses against RingCast's", ratio, FigureUnit.TIMES)
            .atLeast(3)
            .inPaper(10));
    crashed.forEach(node -> node.endpoint.isDown = false);
  }

  private void churn() {
    int size = crowd.nodes.size();
    long replaced = 0;
    for (int second = 1; second <= CHURN_CYCLES * CYCLE_SECONDS; second++) {
      for (; replaced < CHURN * size * second / CYCLE_SECONDS; replaced++) {
        crowd.crashOne();
        crowd.join();
      }
      crowd.organize(1);
    }
    double ratio = compare("churn", 3);
    result.add(
        Figure.of(
                "churn: RandCast's misses against RingCast's (paper: above 1)",
                ratio,
                FigureUnit.TIMES)
            .atLeast(1));
    compare("churn", 6);
  }

  /** Shows both miss ratios, and returns RandCast's over RingCast's. */
  private double compare(String setting, int fanOut) {
    double ring = 1 - ringCast(fanOut, RUNS / 2).reach();
    double rand = 1 - randCast(fanOut, RUNS / 2).reach();
    String name = setting + ", fan-out " + fanOut + ": ";
    result
        .add(Figure.of(name + "RingCast's misses", ring, FigureUnit.SHARE))
        .add(Figure.of(name + "RandCast's misses", rand, FigureUnit.SHARE));
    return rand / ring;
  }
}
