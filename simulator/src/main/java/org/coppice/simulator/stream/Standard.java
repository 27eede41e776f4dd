package org.coppice.simulator.stream;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.DoubleStream;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.identity.Layout;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.SummedCounts;
import org.coppice.simulator.world.World;

/** The warm-up and the figures that the scenarios share. */
public final class Standard {
  static final int VIEWERS = 1000;
  static final int MIN_VIEWERS = 20;

  /** A viewer that asked longer ago than this must be playing. */
  static final double START_SECONDS = 5;

  private static final double JOINS_A_SECOND = 150;
  private static final double SHORTEST_RAMP_SECONDS = 3;
  private static final double SETTLE_SECONDS = 7;

  /**
   * A larger audience gathers before the input starts, while the source has twice the upload to
   * spare for joins.
   */
  private static final int MOST_DURING_THE_SHOW = 2000;

  private static final double JOINS_BEFORE_THE_SHOW = 2 * JOINS_A_SECOND;
  private static final double LEAD_SECONDS = 1;

  private Standard() {}

  /** The standard source and audience, a few seconds after the last viewer asked. */
  public static World audience(Trial trial) {
    return audience(trial, new Setup());
  }

  static World audience(Trial trial, Setup setup) {
    World world = new World(trial, setup);
    if (trial.viewers() <= MOST_DURING_THE_SHOW) {
      world.startSource(world.drawSource());
      gather(world, world.drawViewers(trial.viewers()));
    } else {
      Peer source = world.startSource(world.drawSource().waitingForCue());
      world.joinOver(world.drawViewers(trial.viewers()), trial.viewers() / JOINS_BEFORE_THE_SHOW);
      world.run(SETTLE_SECONDS - LEAD_SECONDS);
      source.startInput();
      world.run(LEAD_SECONDS);
    }
    return world;
  }

  /** Lets them join, and the trees settle. */
  public static List<Peer> gather(World world, List<Profile> profiles) {
    double rampSeconds = Math.max(SHORTEST_RAMP_SECONDS, profiles.size() / JOINS_A_SECOND);
    List<Peer> joined = world.joinOver(profiles, rampSeconds);
    world.run(SETTLE_SECONDS);
    return joined;
  }

  /** A share of the items, and at least one, drawn at random. */
  static <T> List<T> sample(World world, List<T> items, double share) {
    return draw(world, items, (int) Math.max(1, Math.round(share * items.size())));
  }

  static <T> List<T> draw(World world, List<T> items, int count) {
    List<T> rest = new ArrayList<>(items);
    List<T> drawn = new ArrayList<>();
    while (drawn.size() < count) {
      drawn.add(rest.remove(world.random().nextInt(rest.size())));
    }
    return drawn;
  }

  /** The nearest-rank quantile, or NaN of nothing. */
  static double quantile(DoubleStream values, double quantile) {
    double[] sorted = values.sorted().toArray();
    return sorted.length == 0
        ? Double.NaN
        : sorted[Math.max(0, (int) Math.ceil(quantile * sorted.length) - 1)];
  }

  static Figure continuity(GroupResult tally) {
    return Figure.of("continuity", tally.continuity(), FigureUnit.SHARE);
  }

  static Figure delay(GroupResult tally) {
    return Figure.of("delay, p99", tally.delaySeconds(0.99), FigureUnit.SECONDS);
  }

  /** Continuity counts from a viewer's first block, so one that never has any must show here. */
  static Figure neverPlayed(World world) {
    long count =
        world.watching().stream()
            .filter(peer -> peer.viewing().waitedSeconds(world.nowNs()) > START_SECONDS)
            .filter(peer -> !peer.viewing().hasPlayed())
            .count();
    return Figure.of("viewers that never played", (double) count, FigureUnit.NUMBER).atMost(0);
  }

  /** Convergence: once the faults have stopped, a path leads to everyone on every tree. */
  static Figure converged(World world) {
    int orphans = world.census().orphans().size();
    return Figure.of("viewers that lack a tree at the end", orphans, FigureUnit.NUMBER).atMost(0);
  }

  static Figure newParent(World world) {
    return Figure.of("new parent, p95", quantile(world.mendSeconds(), 0.95), FigureUnit.SECONDS);
  }

  static Figure lastToPlayAgain(Collection<Peer> viewers, long sinceNs) {
    DoubleStream seconds =
        viewers.stream().mapToDouble(peer -> peer.viewing().recoverySeconds(sinceNs));
    return Figure.of("last viewer plays again after", quantile(seconds, 1), FigureUnit.SECONDS);
  }

  static Result rungs(SummedCounts counters, Result result) {
    return result
        .add(Figure.of("blocks made whole by parity", counters.share(Rung.FEC), FigureUnit.SHARE))
        .add(
            Figure.of("blocks repaired by a parent", counters.share(Rung.PARENT), FigureUnit.SHARE))
        .add(Figure.of("blocks repaired by gossip", counters.share(Rung.GOSSIP), FigureUnit.SHARE));
  }

  static String describe(long bitsPerSecond, Layout layout) {
    return "%s, latency %s, %d trees of which %d spare"
        .formatted(
            FigureUnit.BITS_PER_SECOND.format((double) bitsPerSecond),
            FigureUnit.SECONDS.format(World.seconds(layout.latencyNs())),
            layout.trees(),
            layout.spareTrees());
  }

  /** Ends a result with what every scenario reports. */
  static Result report(World world, Result result) {
    return world.report(result.add(world.served()).add(neverPlayed(world)));
  }
}
