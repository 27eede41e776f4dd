package org.coppice.simulator.stream;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.coppice.simulator.stream.StreamScenarios.standard;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.World;

/** Viewers go, one by one or all at once. */
final class FailureScenarios {
  private static final double MEAN_STAY_SECONDS = 120;
  private static final double CHURN_SECONDS = 40;

  private FailureScenarios() {}

  static List<Scenario> scenarios() {
    return List.of(
        standard("churn", "viewers stay 2 minutes on average, and crash", FailureScenarios::churn),
        standard(
            "leave", "viewers stay 2 minutes on average, and say goodbye", FailureScenarios::leave),
        standard("crash-10", "10% crash at once", FailureScenarios::tenth),
        standard(
            "crash-half",
            "half crash at once",
            trial -> disaster(trial, world -> Standard.sample(world, world.watching(), 0.5))),
        standard(
            "as-dark",
            "the largest AS goes dark",
            trial -> disaster(trial, FailureScenarios::largestAs)));
  }

  /** Makes each viewer go after an exponential stay, and a new one come, for so many seconds. */
  static void replaceViewers(World world, double seconds, Consumer<Peer> depart) {
    double meanGap = MEAN_STAY_SECONDS / world.watching().size();
    for (double at = meanGap / 2; at < seconds; at += meanGap * world.random().nextExponential()) {
      world.after(
          at,
          () -> {
            Standard.draw(world, world.watching(), 1).forEach(depart);
            world.join(world.drawViewer());
          });
    }
  }

  private static Result churn(Trial trial) {
    World world = Standard.audience(trial);
    GroupResult tally = underChurn(world, world::crash);
    return Standard.report(
        world,
        new Result()
            .add(Standard.continuity(tally).atLeast(0.999))
            .add(Standard.newParent(world).atMost(1))
            .add(Standard.delay(tally))
            .add(Standard.converged(world)));
  }

  private static Result leave(Trial trial) {
    World world = Standard.audience(trial);
    GroupResult tally = underChurn(world, Peer::leave);
    long lingering =
        world.peers().stream()
            .filter(peer -> peer.isViewer() && peer.isRunning() && !peer.isWatching())
            .count();
    return Standard.report(
        world,
        new Result()
            .add(Standard.continuity(tally).atLeast(1))
            .add(
                Figure.of("leavers still running", (double) lingering, FigureUnit.NUMBER).atMost(0))
            .add(Standard.converged(world)));
  }

  private static GroupResult underChurn(World world, Consumer<Peer> depart) {
    GroupResult tally = world.tally();
    replaceViewers(world, CHURN_SECONDS, depart);
    world.run(CHURN_SECONDS);
    world.finish();
    world.run(Standard.START_SECONDS);
    return tally;
  }

  private static Result tenth(Trial trial) {
    World world = Standard.audience(trial);
    GroupResult tally = world.tally();
    // The blocks that are under way at the crash count too.
    world.run(0.5);
    Standard.sample(world, world.watching(), 0.1).forEach(world::crash);
    world.run(9.5);
    world.finish();
    return Standard.report(
        world,
        new Result()
            .add(Standard.continuity(tally).atLeast(0.999))
            .add(Standard.newParent(world))
            .add(Standard.converged(world)));
  }

  private static Result disaster(Trial trial, Function<World, List<Peer>> choose) {
    World world = Standard.audience(trial);
    GroupResult tally = world.tally();
    List<Peer> crashed = choose.apply(world);
    crashed.forEach(world::crash);
    long crashNs = world.nowNs();
    world.run(12);
    world.finish();
    return Standard.report(
        world,
        new Result()
            .add(Figure.of("viewers that crashed", crashed.size(), FigureUnit.NUMBER))
            .add(Standard.lastToPlayAgain(world.watching(), crashNs).atMost(5))
            .add(Standard.continuity(tally))
            .add(Standard.newParent(world))
            .add(Standard.converged(world)));
  }

  private static List<Peer> largestAs(World world) {
    Place dark = largest(world, place -> place, Place.UNKNOWN);
    return world.watching().stream().filter(peer -> peer.machine().place().equals(dark)).toList();
  }

  /** The country or AS with the most viewers, but for one. */
  static <K extends Comparable<K>> K largest(World world, Function<Place, K> key, K except) {
    Map<K, Long> sizes =
        world.watching().stream()
            .map(peer -> key.apply(peer.machine().place()))
            .filter(found -> !found.equals(except))
            .collect(groupingBy(found -> found, TreeMap::new, counting()));
    return Collections.max(sizes.entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}
