package org.coppice.simulator.stream;

import java.util.List;
import java.util.Set;
import org.coppice.overlay.wire.Address;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** The top of the trees fails: a mirror, or the source itself. */
final class RootScenarios {
  private static final double BACK_SECONDS = 2;

  private RootScenarios() {}

  static List<Scenario> scenarios() {
    return List.of(
        StreamScenarios.standard(
            "mirrors",
            "a source behind a NAT has two mirrors, and one dies",
            RootScenarios::mirrors),
        StreamScenarios.standard(
            "restart", "the source crashes and starts again", RootScenarios::restart),
        StreamScenarios.standard(
            "stall", "the source's line is dead for 3 s", RootScenarios::stall));
  }

  private static Result mirrors(Trial trial) {
    World world = new World(trial, new Setup());
    List<Peer> mirrors =
        List.of(world.startMirror(world.drawSource()), world.startMirror(world.drawSource()));
    world.startSource(world.drawSource().upload(world.streams(4)).behind(Nat.SYMMETRIC));
    world.run(1);
    Standard.gather(world, world.drawViewers(trial.viewers()));
    GroupResult before = world.tally();
    world.run(5);
    before.until(world.nowNs());
    world.run(1.5);
    GroupResult after = world.tally();
    world.crash(mirrors.get(world.random().nextInt(2)));
    long crashNs = world.nowNs();
    List<Peer> watching = world.watching();
    world.run(5);
    world.joinOver(world.drawViewers(trial.viewers() / 10), 2);
    world.run(Standard.START_SECONDS);
    world.finish();
    return Standard.report(
        world,
        new Result()
            .add(
                Figure.of("continuity with both", before.continuity(), FigureUnit.SHARE).atLeast(1))
            .add(Figure.of("continuity after one died", after.continuity(), FigureUnit.SHARE))
            .add(Standard.lastToPlayAgain(watching, crashNs).atMost(5))
            .add(Standard.converged(world)));
  }

  private static Result restart(Trial trial) {
    World world = Standard.audience(trial);
    world.crash(world.source());
    world.run(world.random().nextDouble(1, 8));
    return comeBack(world, world.restartSource().noteCallers());
  }

  private static Result stall(Trial trial) {
    World world = Standard.audience(trial);
    Machine source = world.source().machine();
    world.network().faults().block((from, to, datagram) -> from == source || to == source);
    world.run(3);
    world.network().faults().heal();
    return comeBack(world, world.source().noteCallers());
  }

  /** A small audience hangs on the source itself, so only a large one is held to the callers. */
  private static Result comeBack(World world, Set<Address> callers) {
    long backNs = world.nowNs();
    world.run(BACK_SECONDS);
    int viewers = world.watching().size();
    Figure calling =
        Figure.of(
            "viewers that call the source", (double) callers.size() / viewers, FigureUnit.SHARE);
    world.run(10 - BACK_SECONDS);
    world.finish();
    return Standard.report(
        world,
        new Result()
            .add(Standard.lastToPlayAgain(world.watching(), backNs).atMost(BACK_SECONDS))
            .add(viewers >= Standard.VIEWERS ? calling.atMost(0.05) : calling)
            .add(Standard.converged(world)));
  }
}
