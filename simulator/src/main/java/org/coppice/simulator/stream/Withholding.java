package org.coppice.simulator.stream;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.net.Faults;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.StreamDatagram;
import org.coppice.simulator.world.SummedCounts;
import org.coppice.simulator.world.World;

/**
 * Whoever is a victim's parent sends it neither stream nor repairs, and talks on as if it did. A
 * new parent is no better, so only gossip is left.
 */
final class Withholding implements Faults.Barrier {
  /** A node counts as a parent for this long after it last forwarded to the victim. */
  private static final long PARENTHOOD_NS = Nanos.seconds(1);

  private final World world;
  private final Map<Machine, Map<Machine, Long>> forwardedNsByVictim = new HashMap<>();
  private final GroupResult victims;
  private final GroupResult others;
  private final SummedCounts spent;

  private Withholding(Trial trial, Setup setup) {
    world = Standard.audience(trial, setup);
    List<Peer> chosen = Standard.sample(world, world.watching(), 0.05);
    chosen.forEach(peer -> forwardedNsByVictim.put(peer.machine(), new HashMap<>()));
    victims = world.tally(peer -> forwardedNsByVictim.containsKey(peer.machine()));
    others = world.tally(peer -> !forwardedNsByVictim.containsKey(peer.machine()));
    SummedCounts before = SummedCounts.of(chosen);
    world.network().faults().block(this);
    world.run(15);
    world.finish();
    spent = SummedCounts.of(chosen).since(before);
  }

  static Result run(Trial trial) {
    Withholding all = new Withholding(trial, new Setup());
    Result result =
        new Result()
            .add(all.victims("").atLeast(0.995))
            .add(
                Figure.of("continuity of the others", all.others.continuity(), FigureUnit.SHARE)
                    .atLeast(0.999));
    Standard.rungs(all.spent, result);
    for (Rung rung : Rung.values()) {
      String name = "rung " + rung.name().toLowerCase(Locale.ROOT) + " off";
      Withholding part =
          new Withholding(trial.part(name, trial.viewers()), new Setup().without(rung));
      part.world.reportViolations(name, result);
      result
          .add(part.victims(", " + name))
          .add(
              Figure.of(
                  "continuity of the others, " + name, part.others.continuity(), FigureUnit.SHARE));
    }
    return Standard.report(all.world, result);
  }

  private Figure victims(String condition) {
    return Figure.of(
        "continuity of the victims" + condition, victims.continuity(), FigureUnit.SHARE);
  }

  @Override
  public boolean stops(Machine from, Machine to, byte[] datagram) {
    Map<Machine, Long> forwardedNs = forwardedNsByVictim.get(to);
    if (forwardedNs == null) {
      return false;
    }
    if (StreamDatagram.isForwarded(datagram)) {
      forwardedNs.put(from, to.nowNs());
      return true;
    }
    return StreamDatagram.isRepair(datagram)
        && to.nowNs() - forwardedNs.getOrDefault(from, Nanos.LONG_AGO) < PARENTHOOD_NS;
  }
}
