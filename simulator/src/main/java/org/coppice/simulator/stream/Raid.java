package org.coppice.simulator.stream;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.Control;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** A crowd of ordinary homes comes during the show. */
final class Raid {
  private static final int CROWD = 10_000;
  private static final int MOST_WATCHING = 500;
  private static final int LEAST_WATCHING = 150;
  private static final double GATHER_SECONDS = 10;
  private static final double SETTLE_SECONDS = 8;
  private static final double QUIET_SECONDS = 3;
  private static final double RAID_SECONDS = 20;
  private static final long STREAM = 2_500_000;

  private final World world;
  private final HomeAudience homes;
  private final Peer source;
  private final int crowd;

  /** What the source sent and received in a second before the crowd came, and while it did. */
  private double quietSent;

  private Control atSource = new Control(0, 0, 0);
  private double busiestShare;

  private Raid(Trial trial, int crowd) {
    this.crowd = crowd;
    world = new World(trial, new Setup().stream(STREAM).keyframes().quickKeys());
    homes = new HomeAudience(world, 0, 0);
    source = homes.startSource();
    int watching = Math.max(LEAST_WATCHING, Math.min(MOST_WATCHING, trial.viewers() / 2));
    arrive(watching, GATHER_SECONDS);
    world.run(GATHER_SECONDS + SETTLE_SECONDS);
  }

  static List<Scenario> scenarios() {
    return List.of(
        new Scenario(
            "raid",
            "500 homes watch, and the viewers come within 20 s",
            CROWD,
            Standard.MIN_VIEWERS,
            Raid::raid),
        new Scenario(
            "treason",
            "a raid, while a third of the committee withholds or misdirects",
            CROWD / 10,
            Standard.MIN_VIEWERS,
            Raid::treason));
  }

  private static Result raid(Trial trial) {
    Raid raid = new Raid(trial, trial.viewers());
    Set<Peer> early = Set.copyOf(raid.world.watching());
    GroupResult watching = raid.world.tally(early::contains);
    Result result = raid.run();
    Raid small = new Raid(trial, trial.viewers() / 10);
    small.run();
    small.world.reportViolations("a tenth of the crowd", result);
    double extra = (double) raid.atSource.sent() - raid.quietSent * RAID_SECONDS;
    double perJoiner = (Math.max(0, extra) + raid.atSource.referrals()) / raid.crowd;
    return raid.world.report(
        result
            .add(
                Figure.of(
                        "continuity of those already watching",
                        watching.continuity(),
                        FigureUnit.SHARE)
                    .atLeast(1))
            .add(Figure.of("the source's bytes a joiner", perJoiner, FigureUnit.NUMBER).atMost(300))
            .add(
                Figure.of(
                        "most control traffic, of a node's upload",
                        raid.busiestShare,
                        FigureUnit.SHARE)
                    .atMost(0.1))
            .add(
                Figure.of(
                        "the source's other control traffic, over that with a tenth of the crowd",
                        raid.sourcesControl() / small.sourcesControl(),
                        FigureUnit.NUMBER)
                    .atMost(1.5)));
  }

  private static Result treason(Trial trial) {
    Raid raid = new Raid(trial, trial.viewers());
    Traitors traitors = new Traitors(raid.world);
    raid.world.every(0.5, traitors::recruit);
    Result result = raid.run();
    return raid.world.report(
        result.add(Figure.of("of them, traitors", traitors.count(), FigureUnit.NUMBER).atLeast(1)));
  }

  private void arrive(int count, double seconds) {
    for (int i = 0; i < count; i++) {
      world.after(world.random().nextDouble(seconds), homes::arrive);
    }
  }

  private Result run() {
    Control quiet = Control.of(source);
    world.run(QUIET_SECONDS);
    quietSent = (double) Control.of(source).since(quiet).sent() / QUIET_SECONDS;
    int first = world.peers().size();
    Map<Peer, Control> before = new HashMap<>();
    world.peers().forEach(peer -> before.put(peer, Control.of(peer)));
    arrive(crowd, RAID_SECONDS);
    world.run(RAID_SECONDS);
    List<Peer> joiners = List.copyOf(world.peers().subList(first, world.peers().size()));
    for (Peer peer : world.peers()) {
      Control spent = Control.of(peer).since(before.getOrDefault(peer, new Control(0, 0, 0)));
      atSource = peer == source ? spent : atSource;
      // One who forwards nothing has no upload to compare with.
      if (peer.upload() > 0) {
        double bitsPerSecond = 8.0 * (spent.sent() + spent.referrals()) / RAID_SECONDS;
        busiestShare = Math.max(busiestShare, bitsPerSecond / peer.upload());
      }
    }
    long seats = world.watching().stream().filter(it -> it.channelStatus().isOnCommittee()).count();
    world.run(Standard.START_SECONDS);
    world.finish();
    return new Result()
        .add(start(joiners, "median", 0.5))
        .add(start(joiners, "p99", 0.99).atMost(Standard.START_SECONDS))
        .add(world.served())
        .add(Figure.of("members of the committee", (double) seats, FigureUnit.NUMBER).atLeast(1));
  }

  /** One who crashed before it played is left out. */
  private static Figure start(List<Peer> joiners, String name, double quantile) {
    DoubleStream seconds =
        joiners.stream()
            .filter(peer -> peer.isRunning() || peer.viewing().hasPlayed())
            .mapToDouble(peer -> peer.viewing().startSeconds());
    return Figure.of(
        "from asking to playing, " + name,
        Standard.quantile(seconds, quantile),
        FigureUnit.SECONDS);
  }

  private double sourcesControl() {
    return (double) atSource.sent() + atSource.received();
  }
}
