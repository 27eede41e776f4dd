package org.coppice.simulator.stream;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.coppice.overlay.wire.Priority;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.ForestSnapshot;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.SummedCounts;
import org.coppice.simulator.world.World;

/** Nothing goes wrong: what the overlay costs, and how that grows. */
final class Calm {
  private static final double SECONDS = 30;
  private static final int FULL_SIZE = 10_000;
  private static final int WEIGHED_NODES = 50;

  /**
   * The floor is about 4% at full size, where the target is 10%. A smaller audience's is higher.
   */
  private static final double MARGIN_ABOVE_FLOOR = 0.06;

  private Calm() {}

  static List<Scenario> scenarios() {
    return List.of(
        StreamScenarios.standard("calm", "no faults: delay, locality and overhead", Calm::calm),
        new Scenario(
            "scale",
            "calm, beside a tenth of the audience with and without places",
            FULL_SIZE,
            10 * Standard.MIN_VIEWERS,
            Calm::scale),
        StreamScenarios.standard("blind", "calm, with no node able to place any", Calm::blind),
        StreamScenarios.standard("settle", "a settled overlay stops moving", Calm::settle));
  }

  private static Result calm(Trial trial) {
    World world = Standard.audience(trial);
    return Standard.report(world, measure(world));
  }

  private static Result measure(World world) {
    List<Peer> viewers = world.watching();
    long playing = viewers.stream().filter(peer -> peer.viewing().hasPlayed()).count();
    GroupResult tally = world.tally();
    SummedCounts before = SummedCounts.of(viewers);
    world.run(SECONDS);
    SummedCounts spent = SummedCounts.of(viewers).since(before);
    world.finish();
    ForestSnapshot census = world.census();
    double floor = census.floorAcrossAs();
    double perNode = 8 / SECONDS / viewers.size();
    double gossip = perNode * (spent.sentBytes(Priority.GOSSIP) + spent.handshakeBytes());
    double control = perNode * (spent.sentBytes(Priority.CONTROL) - spent.handshakeBytes());
    double counted = mean(viewers, peer -> peer.channelStatus().audience().size());
    return new Result()
        .add(
            Figure.of(
                    "viewers that play from the first second", (double) playing, FigureUnit.NUMBER)
                .atLeast(viewers.size()))
        .add(Standard.continuity(tally).atLeast(1))
        .add(Figure.of("delay, median", tally.delaySeconds(0.5), FigureUnit.SECONDS))
        .add(Standard.delay(tally).atMost(1))
        .add(
            Figure.of("data edges that cross an AS", census.shareAcrossAs(), FigureUnit.SHARE)
                .atMost(viewers.size() >= FULL_SIZE ? 0.10 : floor + MARGIN_ABOVE_FLOOR))
        .add(Figure.of("the fewest that could", floor, FigureUnit.SHARE))
        .add(
            Figure.of(
                "data edges that cross a border", census.shareAcrossCountries(), FigureUnit.SHARE))
        .add(Figure.of("depth, mean", census.depths(peer -> true).getAverage(), FigureUnit.NUMBER))
        .add(
            Figure.of(
                    "membership, gossip and handshakes, a node", gossip, FigureUnit.BITS_PER_SECOND)
                .atMost(16_000))
        .add(Figure.of("other control traffic, a node", control, FigureUnit.BITS_PER_SECOND))
        .add(Figure.of("state entries, a node", entries(world), FigureUnit.NUMBER))
        .add(
            Figure.of(
                "state entries, source", world.source().status().stateEntries(), FigureUnit.NUMBER))
        .add(Figure.of("memory, a node", memory(viewers), FigureUnit.BYTES))
        .add(Figure.of("audience as the viewers count it", counted, FigureUnit.NUMBER))
        .add(Standard.converged(world));
  }

  private static Result scale(Trial trial) {
    Result beside = new Result();
    int tenth = trial.viewers() / 10;
    double entriesAtTenth = entries(runBeside(trial, "a tenth", tenth, new Setup(), beside));
    double blind =
        runBeside(trial, "blind", tenth, new Setup().blind(), beside).census().shareAcrossAs();
    World world = Standard.audience(trial);
    Result result = measure(world);
    beside.violations().forEach(result::addViolation);
    double growth = entries(world) / entriesAtTenth;
    result
        .add(
            Figure.of("state, against a tenth of the audience", growth, FigureUnit.TIMES).atMost(2))
        .add(Figure.of("data edges that cross an AS, blind, at a tenth", blind, FigureUnit.SHARE));
    return Standard.report(world, result);
  }

  private static World runBeside(Trial trial, String name, int size, Setup setup, Result result) {
    World world = Standard.audience(trial.part(name, size), setup);
    world.run(SECONDS);
    world.finish();
    world.reportViolations(name, result);
    return world;
  }

  private static Result blind(Trial trial) {
    World world = Standard.audience(trial, new Setup().blind());
    GroupResult tally = world.tally();
    world.run(10);
    world.finish();
    double across = world.census().shareAcrossAs();
    return Standard.report(
        world,
        new Result()
            .add(Standard.continuity(tally).atLeast(0.999))
            .add(Standard.delay(tally))
            .add(Figure.of("data edges that cross an AS", across, FigureUnit.SHARE)));
  }

  private static Result settle(Trial trial) {
    World world = Standard.audience(trial);
    GroupResult tally = world.tally();
    world.run(60);
    SummedCounts before = SummedCounts.of(world.peers());
    world.run(SECONDS);
    double moves = (double) SummedCounts.of(world.peers()).since(before).moves();
    world.finish();
    return Standard.report(
        world,
        new Result()
            .add(
                Figure.of("moves in the 30 s after the first minute", moves, FigureUnit.NUMBER)
                    .atMost(0))
            .add(Standard.continuity(tally).atLeast(1))
            .add(Standard.converged(world)));
  }

  private static double entries(World world) {
    return mean(world.watching(), peer -> peer.status().stateEntries());
  }

  private static double memory(List<Peer> viewers) {
    List<Peer> weighed = viewers.subList(0, Math.min(WEIGHED_NODES, viewers.size()));
    return mean(weighed, peer -> (double) peer.footprintBytes());
  }

  private static double mean(List<Peer> peers, ToDoubleFunction<Peer> value) {
    return peers.stream().mapToDouble(value).average().orElse(Double.NaN);
  }
}
