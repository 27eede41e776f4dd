package org.coppice.simulator.stream;

import static org.coppice.simulator.stream.StreamScenarios.standard;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.net.Faults;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.SummedCounts;
import org.coppice.simulator.world.World;

/** The nodes are sound, and the network is not. */
final class Loss {
  private static final double SECONDS = 20;
  private static final double HEALING_SECONDS = 8;

  private Loss() {}

  static List<Scenario> scenarios() {
    return List.of(
        standard(
            "loss-5",
            "5% loss on every link",
            trial -> lossy(trial, faults -> faults.lose(0.05), 0.9999)),
        standard(
            "loss-bursts",
            "5% loss on every link, in bursts",
            trial -> lossy(trial, faults -> faults.loseInBursts(0.05), 0.9999)),
        standard(
            "loss-20",
            "20% loss on every link",
            trial -> lossy(trial, faults -> faults.lose(0.2), 0.995)),
        standard("partition", "a country is cut off for 10 s", Loss::partition),
        standard(
            "chaos",
            "loss, reordering, duplicates, one-way cuts and crashes, and then peace",
            Loss::chaos));
  }

  private static Result lossy(Trial trial, Consumer<Faults> damage, double target) {
    World world = Standard.audience(trial);
    damage.accept(world.network().faults());
    GroupResult tally = world.tally();
    SummedCounts before = SummedCounts.of(world.peers());
    world.run(SECONDS);
    world.finish();
    SummedCounts spent = SummedCounts.of(world.peers()).since(before);
    world.network().faults().heal();
    world.run(HEALING_SECONDS);
    double moves = spent.moves() * 60 / SECONDS / trial.viewers();
    Result result =
        new Result().add(Standard.continuity(tally).atLeast(target)).add(Standard.delay(tally));
    Standard.rungs(spent, result)
        .add(Figure.of("moves a viewer a minute", moves, FigureUnit.NUMBER))
        .add(Standard.converged(world));
    return Standard.report(world, result);
  }

  private static Result partition(Trial trial) {
    World world = Standard.audience(trial);
    String home = world.source().machine().place().country();
    String country = FailureScenarios.largest(world, place -> place.country(), home);
    List<Peer> inside = world.watching().stream().filter(peer -> isIn(country, peer)).toList();
    GroupResult outside = world.tally(peer -> !isIn(country, peer));
    world
        .network()
        .faults()
        .block((from, to, datagram) -> isIn(country, from) != isIn(country, to));
    world.run(10);
    world.network().faults().heal();
    long healedNs = world.nowNs();
    world.run(HEALING_SECONDS);
    world.finish();
    return Standard.report(
        world,
        new Result()
            .add(Figure.of("viewers cut off", inside.size(), FigureUnit.NUMBER))
            .add(Standard.lastToPlayAgain(inside, healedNs).atMost(3))
            .add(Figure.of("continuity elsewhere", outside.continuity(), FigureUnit.SHARE))
            .add(Standard.converged(world)));
  }

  private static boolean isIn(String country, Peer peer) {
    return isIn(country, peer.machine());
  }

  private static boolean isIn(String country, Machine machine) {
    return machine.place().country().equals(country);
  }

  private static Result chaos(Trial trial) {
    World world = Standard.audience(trial);
    Faults faults = world.network().faults();
    faults.lose(0.03).loseInBursts(0.03).reorder(0.2).duplicate(0.05);
    GroupResult during = world.tally();
    for (int round = 0; round < 5; round++) {
      Set<Machine> deaf = machines(world, 0.05);
      Set<Machine> mute = machines(world, 0.05);
      faults.block((from, to, datagram) -> deaf.contains(to) || mute.contains(from));
      Standard.sample(world, world.watching(), 0.02).forEach(world::crash);
      Standard.sample(world, world.watching(), 0.02).forEach(Peer::leave);
      world.joinOver(world.drawViewers(trial.viewers() / 25), world.random().nextDouble(1, 5));
    }
    during.until(world.nowNs());
    faults.heal();
    world.run(HEALING_SECONDS);
    GroupResult after = world.tally();
    world.run(5);
    world.finish();
    return Standard.report(
        world,
        new Result()
            .add(Figure.of("continuity during the faults", during.continuity(), FigureUnit.SHARE))
            .add(
                Figure.of("continuity from 8 s after", after.continuity(), FigureUnit.SHARE)
                    .atLeast(1))
            .add(Standard.converged(world)));
  }

  private static Set<Machine> machines(World world, double share) {
    return Standard.sample(world, world.watching(), share).stream()
        .map(Peer::machine)
        .collect(Collectors.toSet());
  }
}
