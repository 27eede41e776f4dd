package org.coppice.simulator.stream;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Plot;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** A long, thin broadcast must end as it began. Neighbouring clocks part by 400 ppm. */
final class Endurance {
  private static final long STREAM = 16_000;
  private static final long UPLOAD = 256_000;
  private static final int STEPS = 96;
  private static final int COMPARED_STEPS = STEPS / 8;

  private Endurance() {}

  static Scenario scenario(String name, int minutes) {
    String length = minutes % 60 == 0 ? minutes / 60 + " hours" : minutes + " minutes";
    return new Scenario(
        name, length + " with drifting clocks", 4, 2, trial -> run(trial, 60.0 * minutes));
  }

  private static Result run(Trial trial, double seconds) {
    double stepSeconds = seconds / STEPS;
    Setup setup = new Setup().stream(STREAM).sampleEvery(Math.round(stepSeconds * Nanos.SECOND));
    World world = new World(trial, setup);
    world.startSource(world.drawSource().upload(3 * UPLOAD));
    Standard.gather(
        world,
        world.drawViewers(trial.viewers()).stream()
            .map(profile -> profile.upload(UPLOAD))
            .toList());
    world.run(60);
    GroupResult whole = world.tally();
    List<Long> footprints = new ArrayList<>();
    world.every(
        stepSeconds,
        () -> footprints.add(world.peers().stream().mapToLong(Peer::footprintBytes).sum()));
    GroupResult first = world.tally();
    world.run(COMPARED_STEPS * stepSeconds);
    first.until(world.nowNs());
    world.run((STEPS - 2 * COMPARED_STEPS) * stepSeconds);
    GroupResult last = world.tally();
    world.run(COMPARED_STEPS * stepSeconds);
    world.finish();
    double[] kilobytes = footprints.stream().mapToDouble(bytes -> bytes / 1e3).toArray();
    double[] hours =
        IntStream.rangeClosed(1, kilobytes.length)
            .mapToDouble(i -> i * stepSeconds / 3600)
            .toArray();
    double began = mean(footprints.subList(0, COMPARED_STEPS));
    double ended = mean(footprints.subList(footprints.size() - COMPARED_STEPS, footprints.size()));
    double delay = first.delaySeconds(0.99);
    return Standard.report(
        world,
        new Result()
            .add(Standard.continuity(whole).atLeast(1))
            .add(Figure.of("delay in the first eighth, p99", delay, FigureUnit.SECONDS))
            .add(
                Figure.of(
                        "delay in the last, against it",
                        last.delaySeconds(0.99) / delay,
                        FigureUnit.TIMES)
                    .atMost(1.05))
            .add(Figure.of("memory of all nodes in the first eighth", began, FigureUnit.BYTES))
            .add(
                Figure.of("memory in the last, against it", ended / began, FigureUnit.TIMES)
                    .atMost(1.05))
            .add(Standard.converged(world))
            .add(
                new Plot(
                    "Memory",
                    "hours",
                    "kB",
                    List.of(new Plot.Line("all nodes", hours, kilobytes)))));
  }

  private static double mean(List<Long> values) {
    return values.stream().mapToLong(value -> value).average().orElse(Double.NaN);
  }
}
