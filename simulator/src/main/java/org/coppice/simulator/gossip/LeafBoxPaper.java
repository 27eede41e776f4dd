package org.coppice.simulator.gossip;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.coppice.overlay.gossip.Choice;
import org.coppice.overlay.gossip.RoundGossip;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.membership.Membership;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Plot;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;

/** Gupta, Kermarrec and Ganesh: K = 2, b = 2, log2 N + 4 rounds. */
final class LeafBoxPaper {
  private static final int ORGANIZE_SECONDS = 120;
  private static final int RUNS = 20;
  private static final int SWEEP_RUNS = 3;
  private static final double LOSS = 0.2;

  /** The paper's "order of magnitude". */
  private static final int FEWER_CROSSINGS = 10;

  private LeafBoxPaper() {}

  private static FrozenCrowd organized(Trial trial) {
    FrozenCrowd crowd = new FrozenCrowd(trial, Membership.CYCLE_NS);
    crowd.map();
    crowd.organize(ORGANIZE_SECONDS);
    return crowd;
  }

  private static Choice byHeight(FrozenCrowd.Node node) {
    return RoundGossip.hierarchical(node.membership, node.random);
  }

  static Result hierarchical(Trial trial) {
    FrozenCrowd crowd = organized(trial);
    Function<FrozenCrowd.Node, Choice> uniform =
        node ->
            new RoundGossip(
                node.membership, depth -> Draws.one(crowd.nodes, node.random).endpoint.contact);
    FrozenCrowd.Outcome near = crowd.spread(LeafBoxPaper::byHeight, LOSS, RUNS);
    FrozenCrowd.Outcome flat = crowd.spread(uniform, LOSS, SWEEP_RUNS);
    double[] losses = {0, 30, 50, 70};
    BiFunction<String, Function<FrozenCrowd.Node, Choice>, Plot.Line> sweep =
        (name, choice) ->
            new Plot.Line(
                name,
                losses,
                Arrays.stream(losses)
                    .map(loss -> 100 * crowd.spread(choice, loss / 100, SWEEP_RUNS).reach())
                    .toArray());
    return new Result()
        .add(
            Figure.of("reach at 20% loss, hierarchical", near.reach(), FigureUnit.SHARE)
                .atLeast(0.999))
        .add(Figure.of("reach at 20% loss, flat", flat.reach(), FigureUnit.SHARE))
        .add(Figure.of("copies a node, hierarchical", near.copies(), FigureUnit.NUMBER))
        .add(Figure.of("copies a node, flat", flat.copies(), FigureUnit.NUMBER))
        .add(
            Figure.of(
                "copies across the top boundary, hierarchical",
                near.crossings(),
                FigureUnit.NUMBER))
        .add(Figure.of("copies across the top boundary, flat", flat.crossings(), FigureUnit.NUMBER))
        .add(
            Figure.of(
                    "flat against hierarchical",
                    flat.crossings() / near.crossings(),
                    FigureUnit.TIMES)
                .atLeast(FEWER_CROSSINGS)
                .inPaper(FEWER_CROSSINGS))
        .add(
            new Plot(
                "Reach (the paper: hierarchical degrades from 30% loss, flat from 75%)",
                "loss, %",
                "nodes reached, %",
                List.of(
                    sweep.apply("hierarchical", LeafBoxPaper::byHeight),
                    sweep.apply("flat", uniform))));
  }

  static Result adaptive(Trial trial) {
    FrozenCrowd.Outcome small =
        organized(trial.part("a sixteenth", trial.viewers() / 16))
            .spread(node -> node.adaptive, 0, RUNS);
    FrozenCrowd crowd = organized(trial);
    FrozenCrowd.Outcome calm = crowd.spread(node -> node.adaptive, 0, RUNS);
    FrozenCrowd.Outcome lossy = crowd.spread(node -> node.adaptive, LOSS, RUNS);
    FrozenCrowd.Outcome alone = crowd.spread(LeafBoxPaper::byHeight, LOSS, RUNS);
    // The sender needs no copy, which would pass for growth.
    double smallCopies = small.copies() / (1 - 1.0 / (trial.viewers() >> 4));
    double copies = calm.copies() / (1 - 1.0 / trial.viewers());
    return new Result()
        .add(
            Figure.of(
                "copies a receiver, no loss, a sixteenth of the nodes",
                smallCopies,
                FigureUnit.NUMBER))
        .add(Figure.of("copies a receiver, no loss", copies, FigureUnit.NUMBER))
        .add(Figure.of("growth", copies / smallCopies, FigureUnit.TIMES).atMost(1.01).inPaper(1))
        .add(Figure.of("reach, no loss", calm.reach(), FigureUnit.SHARE).atLeast(0.999))
        .add(Figure.of("reach at 20% loss", lossy.reach(), FigureUnit.SHARE))
        .add(
            Figure.of(
                "reach at 20% loss, hierarchical gossip alone", alone.reach(), FigureUnit.SHARE))
        .add(
            Figure.of(
                    "reach, against gossip alone", lossy.reach() / alone.reach(), FigureUnit.SHARE)
                .atLeast(1)
                .inPaper(1))
        .add(Figure.of("copies a node at 20% loss", lossy.copies(), FigureUnit.NUMBER))
        .add(
            Figure.of(
                "copies a node, hierarchical gossip alone", alone.copies(), FigureUnit.NUMBER));
  }
}
