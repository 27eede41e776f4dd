package org.coppice.simulator.stream;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.Ceiling;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** More viewers than expected, or than there is upload for. */
final class Crowds {
  /** The source's upload follows the stream's rate, and must also pay for 500 joins a second. */
  private static final long FLASH_STREAM = 1_200_000;

  /** About what {@code evening} must reach of its own when upload is short. */
  private static final double OF_CEILING = 0.8;

  private Crowds() {}

  static List<Scenario> scenarios() {
    return List.of(
        new Scenario(
            "flash-crowd",
            "they join within 10 s, while a fifth as many watch",
            5000,
            Standard.MIN_VIEWERS,
            Crowds::flash),
        new Scenario("scarce", "too little upload for all", Standard.VIEWERS, 50, Crowds::scarce));
  }

  private static Result flash(Trial trial) {
    World world = new World(trial, new Setup().stream(FLASH_STREAM));
    world.startSource(world.drawSource());
    Set<Peer> early = Set.copyOf(Standard.gather(world, world.drawViewers(trial.viewers() / 5)));
    GroupResult watching = world.tally(early::contains);
    GroupResult newcomers = world.tally(peer -> !early.contains(peer));
    List<Peer> crowd = world.joinOver(world.drawViewers(trial.viewers()), 10);
    world.run(Standard.START_SECONDS);
    world.finish();
    double start =
        Standard.quantile(crowd.stream().mapToDouble(peer -> peer.viewing().startSeconds()), 0.99);
    return Standard.report(
        world,
        new Result()
            .add(Figure.of("from asking to playing, p99", start, FigureUnit.SECONDS).atMost(5))
            .add(
                Figure.of(
                        "continuity of those already watching",
                        watching.continuity(),
                        FigureUnit.SHARE)
                    .atLeast(1))
            .add(
                Figure.of(
                    "continuity of the newcomers", newcomers.continuity(), FigureUnit.SHARE)));
  }

  private static Result scarce(Trial trial) {
    World world = new World(trial, new Setup());
    world.startSource(world.drawSource());
    Standard.gather(world, Stream.generate(() -> poor(world)).limit(trial.viewers()).toList());
    GroupResult admitted = world.tally();
    world.run(30);
    world.finish();
    List<Peer> waiting =
        world.watching().stream().filter(peer -> !peer.viewing().hasPlayed()).toList();
    long untold = waiting.stream().filter(peer -> !peer.viewing().wasToldFull()).count();
    int evictions =
        world.watching().stream().mapToInt(peer -> peer.viewing().interruptions()).max().orElse(0);
    double share = 1 - (double) waiting.size() / trial.viewers();
    double ceiling = Ceiling.now(world);
    return world.report(
        new Result()
            .add(
                Figure.of("viewers admitted", share, FigureUnit.SHARE)
                    .atLeast(OF_CEILING * ceiling))
            .add(Figure.of("ceiling", ceiling, FigureUnit.SHARE))
            .add(world.served())
            .add(
                Figure.of("their continuity", admitted.continuity(), FigureUnit.SHARE)
                    .atLeast(0.999))
            .add(Figure.of("viewers turned away", waiting.size(), FigureUnit.NUMBER).atLeast(1))
            .add(Figure.of("of them, not told so", (double) untold, FigureUnit.NUMBER).atMost(0))
            .add(
                Figure.of("most evictions of one viewer", evictions, FigureUnit.NUMBER).atMost(1)));
  }

  /** The audience uploads 0.75 streams a head, and needs over 1.25. */
  private static Profile poor(World world) {
    boolean forwards = world.random().nextDouble() < 0.3;
    return world.drawViewer().upload(forwards ? world.streams(world.random().nextDouble(2, 3)) : 0);
  }
}
