package org.coppice.simulator.stream;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.coppice.overlay.api.Host;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.Ceiling;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** The seed draws the broadcast, the audience and the faults. After them, all must be well. */
final class RandomRun {
  private static final double HEALING_SECONDS = 10;

  /** Two keyframes. */
  private static final double PROOF_SECONDS = 4;

  private static final List<BiFunction<Host, RandomGenerator, Host>> DISGUISES =
      List.of(
          (host, random) -> Tampering.withhold(host),
          Tampering::starve,
          Tampering::alter,
          Tampering::forge,
          Tampering::replay);

  private final SplittableRandom random;
  private final Conditions conditions;
  private final World world;
  private final Cast cast;
  private final Storm storm;

  private RandomRun(Trial trial) {
    // The world's own chance starts from the seed itself.
    random = new SplittableRandom(~trial.seed());
    conditions = Conditions.draw(random, trial.viewers());
    Setup setup = new Setup().stream(conditions.bitsPerSecond()).layout(conditions.layout());
    world = new World(trial, setup.keyframes().quickKeys());
    world.network().faults().failPunches(conditions.mix().failedPunches());
    cast = new Cast(world, conditions, random);
    storm = new Storm(world, cast, random.split());
    cast.provide(
        Stream.concat(cast.roots().stream(), cast.viewers().stream())
            .filter(profile -> !storm.takes(profile))
            .toList());
  }

  static Scenario scenario() {
    return new Scenario(
        "random",
        "the seed draws the broadcast, the audience and overlapping faults; then peace",
        Scenario.DRAWN,
        Conditions.FEWEST_VIEWERS,
        trial -> new RandomRun(trial).run());
  }

  private Result run() {
    if (conditions.mirrors() == 0) {
      world.startSource(cast.roots().get(0));
    } else {
      cast.roots().forEach(world::startMirror);
      world.startSource(cast.hiddenSource());
    }
    double arrivalSeconds = storm.seconds() * random.nextDouble(0.05, 0.9);
    for (Profile viewer : cast.viewers()) {
      world.after(random.nextDouble(arrivalSeconds), () -> world.join(viewer));
    }
    for (int i = 0; i < Math.ceil(conditions.hostile() * conditions.viewers()); i++) {
      Profile hostile = drawHostile();
      world.after(random.nextDouble(arrivalSeconds), () -> world.join(hostile));
      world.after(storm.seconds(), () -> world.peerOf(hostile).ifPresent(world::crash));
    }
    world.run(storm.seconds() + HEALING_SECONDS);
    long waiting = world.watching().stream().filter(peer -> !peer.viewing().hasPlayed()).count();
    GroupResult after = world.tally();
    world.run(PROOF_SECONDS);
    world.finish();
    return world.report(
        new Result()
            .under(conditions.describe() + "; " + storm.describe())
            .add(
                Figure.of("served from 10 s after the faults", after.served(), FigureUnit.SHARE)
                    .atLeast(1))
            .add(
                Figure.of(
                        "viewers that had not played by then", (double) waiting, FigureUnit.NUMBER)
                    .atMost(0))
            .add(Figure.of("ceiling at the end", Ceiling.now(world), FigureUnit.SHARE).atLeast(1))
            .add(world.served()));
  }

  /** It offers much, so that it is given children. It meddles, or lies about its line or place. */
  private Profile drawHostile() {
    Profile profile = cast.housed().family(cast.rootFamily()).hostile().upload(world.streams(10));
    int way = random.nextInt(DISGUISES.size() + 2);
    if (way < DISGUISES.size()) {
      RandomGenerator own = random.split();
      return profile.disguise(host -> DISGUISES.get(way).apply(host, own));
    }
    return way == DISGUISES.size()
        ? profile.upload(world.streams(2)).claim(world.streams(100))
        : profile.stating(world.geography().draw(random));
  }
}
