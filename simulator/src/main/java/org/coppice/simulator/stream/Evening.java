package org.coppice.simulator.stream;

import java.util.List;
import java.util.Objects;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.identity.Layout;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Options;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.Ceiling;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** The home audience: what a broadcaster gets with default flags. */
final class Evening {
  private static final int VIEWERS = 30;
  private static final double ARRIVAL_SECONDS = 20;
  private static final double MOST_ARRIVALS_A_SECOND = 50;
  private static final double SHOW_SECONDS = 60;

  private final long bitsPerSecond;
  private final double pages;
  private final List<Long> renditions;
  private final double thin;
  private final Layout layout;
  private final World world;

  private Evening(Trial trial) {
    bitsPerSecond =
        Objects.requireNonNullElse(trial.options().bitsPerSecond(), Options.USUAL_BITS_PER_SECOND);
    pages = trial.options().pages();
    renditions = trial.options().renditions();
    thin = trial.options().thin();
    Layout usual = Layout.DEFAULT;
    long latencyNs = Objects.requireNonNullElse(trial.options().latencyNs(), usual.latencyNs());
    layout = new Layout(usual.trees(), usual.spareTrees(), latencyNs);
    world =
        new World(
            trial,
            new Setup()
                .stream(bitsPerSecond)
                    .keyframes()
                    .renditions(renditions)
                    .layout(layout)
                    .quickKeys());
  }

  static Scenario scenario() {
    return new Scenario(
        "evening",
        "the home audience: NATs, thin lines, loss and crashes, with default flags",
        VIEWERS,
        1,
        true,
        trial -> new Evening(trial).run(trial.viewers()));
  }

  private Result run(int viewers) {
    HomeAudience homes = new HomeAudience(world, pages, thin);
    Peer source = homes.startSource();
    if (pages > 0) {
      source.command(channel -> ((Broadcast) channel).expectPages());
    }
    double arrivalSeconds = Math.max(ARRIVAL_SECONDS, viewers / MOST_ARRIVALS_A_SECOND);
    for (int i = 0; i < viewers; i++) {
      world.after(world.random().nextDouble(arrivalSeconds), homes::arrive);
    }
    Ceiling ceiling = Ceiling.follow(world, viewers);
    GroupResult tally = world.tally();
    world.run(arrivalSeconds + SHOW_SECONDS);
    Figure most = Figure.of("ceiling", ceiling.mean(), FigureUnit.SHARE);
    world.finish();
    long toldFull = world.peers().stream().filter(peer -> peer.viewing().wasToldFull()).count();
    Result result =
        new Result()
            .under(Standard.describe(bitsPerSecond, layout))
            .add(withTarget(world.served()))
            .add(most)
            .add(Standard.continuity(tally))
            .add(Figure.of("delay, median", tally.delaySeconds(0.5), FigureUnit.SECONDS))
            .add(Figure.of("viewers ever told full", (double) toldFull, FigureUnit.NUMBER));
    if (!renditions.isEmpty()) {
      double share = world.meanBitsPerSecond() / bitsPerSecond;
      result
          .add(
              Figure.of("mean bitrate, of the first rendition's", share, FigureUnit.SHARE)
                  .meanAtLeast(0.7))
          .add(
              Figure.of("switches a viewer a minute", world.switchesAMinute(), FigureUnit.NUMBER)
                  .meanAtMost(1));
    }
    world.peers().stream()
        .filter(Peer::isPage)
        .mapToInt(Peer::connections)
        .average()
        .ifPresent(
            mean ->
                result.add(Figure.of("connections that a page began", mean, FigureUnit.NUMBER)));
    return world.report(result);
  }

  /** A rate between two that have targets is held to the higher rate's. */
  private Figure withTarget(Figure served) {
    if (!renditions.isEmpty()) {
      return served.meanAtLeast(0.995);
    }
    if (thin > 0) {
      return served;
    }
    if (pages > 0) {
      return bitsPerSecond <= 2_500_000 && pages <= 0.7 ? served.meanAtLeast(0.95) : served;
    }
    if (bitsPerSecond > 6_000_000) {
      return served;
    }
    return served.meanAtLeast(
        bitsPerSecond <= 2_500_000 ? 0.99 : bitsPerSecond <= 4_000_000 ? 0.96 : 0.78);
  }
}
