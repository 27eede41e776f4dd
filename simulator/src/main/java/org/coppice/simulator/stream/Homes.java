package org.coppice.simulator.stream;

import static org.coppice.simulator.stream.StreamScenarios.standard;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** Home networks: NATs, changing addresses, and lines that are thinner than their owners think. */
final class Homes {
  private static final int DORMITORY = 50;

  private Homes() {}

  static List<Scenario> scenarios() {
    return List.of(
        new Scenario(
            "nat", "70% are behind NATs, and 30% of punches fail", Standard.VIEWERS, 1, Homes::nat),
        standard("rebind", "a tenth change port or address in mid-stream", Homes::rebind),
        standard("dormitory", "50 more join from behind one NAT", Homes::dormitory),
        standard("overclaim", "5% claim ten times the upload that they have", Homes::overclaim));
  }

  private static World behindNats(Trial trial) {
    World world = new World(trial, new Setup());
    world.network().faults().failPunches(0.3);
    world.startSource(world.drawSource());
    Standard.gather(world, drawHomes(world, trial.viewers()));
    return world;
  }

  /** 30% are open, 60% port-restricted and 10% symmetric. */
  private static List<Profile> drawHomes(World world, int count) {
    List<Profile> profiles = world.drawViewers(count);
    for (int i = 0; i < profiles.size(); i++) {
      profiles
          .get(i)
          .behind(i % 10 == 9 ? Nat.SYMMETRIC : i % 10 < 3 ? Nat.NONE : Nat.PORT_RESTRICTED);
    }
    return Standard.sample(world, profiles, 1);
  }

  private static Figure start(String who, List<Peer> viewers) {
    double seconds =
        Standard.quantile(
            viewers.stream().mapToDouble(peer -> peer.viewing().startSeconds()), 0.99);
    return Figure.of("from asking to playing, p99, " + who, seconds, FigureUnit.SECONDS);
  }

  private static Result nat(Trial trial) {
    World world = behindNats(trial);
    List<Peer> founders = world.watching();
    GroupResult tally = world.tally();
    world.run(10);
    List<Peer> latecomers = world.joinOver(drawHomes(world, Math.max(10, trial.viewers() / 5)), 15);
    // In all, longer than an idle mapping lasts.
    world.run(10);
    world.finish();
    List<Peer> viewers = world.watching();
    List<Peer> natted = viewers.stream().filter(peer -> peer.machine().nat() != Nat.NONE).toList();
    Set<NodeId> nattedIds = Set.copyOf(natted.stream().map(Peer::id).toList());
    long punched = natted.stream().flatMap(Homes::children).filter(nattedIds::contains).count();
    long unreachable =
        natted.stream()
            .filter(peer -> peer.machine().nat() == Nat.SYMMETRIC)
            .flatMap(Homes::children)
            .filter(nattedIds::contains)
            .count();
    double slowest =
        Standard.quantile(viewers.stream().mapToDouble(peer -> peer.viewing().startSeconds()), 1);

    return Standard.report(
        world,
        new Result()
            .add(Standard.continuity(tally).atLeast(0.999))
            .add(start("in a grown channel", latecomers).atMost(5))
            .add(start("when all come at once", founders).atMost(5))
            .add(
                Figure.of("from asking to playing, the slowest", slowest, FigureUnit.SECONDS)
                    .atMost(5))
            .add(
                Figure.of("edges between two NATs", (double) punched, FigureUnit.NUMBER).atLeast(1))
            .add(
                Figure.of(
                        "children of symmetric NATs behind a NAT",
                        (double) unreachable,
                        FigureUnit.NUMBER)
                    .atMost(0))
            .add(Standard.converged(world)));
  }

  private static Stream<NodeId> children(Peer peer) {
    return peer.channelStatus().children().stream().map(edge -> edge.peer().id());
  }

  private static Result rebind(Trial trial) {
    World world = behindNats(trial);
    List<Peer> moved =
        Standard.sample(
            world,
            world.watching().stream().filter(peer -> peer.machine().nat() != Nat.NONE).toList(),
            1 / 7.0);
    Set<Peer> movedSet = Set.copyOf(moved);
    GroupResult own = world.tally(movedSet::contains);
    GroupResult others = world.tally(peer -> !movedSet.contains(peer));
    for (int i = 0; i < moved.size(); i++) {
      Machine machine = moved.get(i).machine();
      int oldIp = (int) machine.address().low();
      int ip = i % 2 == 0 ? oldIp : world.network().plan().newPrefix(machine.place());
      world.network().rebind(machine, ip);
    }
    long movedNs = world.nowNs();
    world.run(12);
    world.finish();
    return Standard.report(
        world,
        new Result()
            .add(Standard.lastToPlayAgain(moved, movedNs).atMost(3))
            .add(Figure.of("continuity of those that moved", own.continuity(), FigureUnit.SHARE))
            .add(
                Figure.of("continuity of the others", others.continuity(), FigureUnit.SHARE)
                    .atLeast(0.999))
            .add(Standard.converged(world)));
  }

  private static Result dormitory(Trial trial) {
    World world = Standard.audience(trial);
    Place campus = world.geography().draw(world.random());
    int ip = world.network().plan().newPrefix(campus);
    List<Profile> students = new ArrayList<>();
    for (int i = 0; i < DORMITORY; i++) {
      students.add(new Profile(campus, world.streams(3)).behind(Nat.PORT_RESTRICTED).at(ip));
    }
    GroupResult tally = world.tally();
    world.joinOver(students, 10);
    world.run(10);
    world.finish();
    return Standard.report(
        world,
        new Result().add(Standard.continuity(tally).atLeast(0.999)).add(Standard.converged(world)));
  }

  private static Result overclaim(Trial trial) {
    World world = new World(trial, new Setup());
    world.startSource(world.drawSource());
    List<Profile> profiles = world.drawViewers(trial.viewers());
    long claim = world.streams(20);
    Standard.sample(world, profiles, 0.05)
        .forEach(profile -> profile.upload(claim / 10).claim(claim));
    Standard.gather(world, profiles);
    world.run(3);
    List<Peer> claimants = world.peers().stream().filter(peer -> peer.upload() == claim).toList();
    Set<NodeId> fed = new HashSet<>();
    List<Double> queueSeconds = new ArrayList<>();
    world.every(
        0.1,
        () -> {
          for (Peer peer : claimants) {
            children(peer).forEach(fed::add);
            queueSeconds.add(World.seconds(peer.machine().uplink().backlogNs(world.nowNs())));
          }
        });
    GroupResult all = world.tally();
    GroupResult theirs = world.tally(peer -> fed.contains(peer.id()));
    world.run(20);
    world.finish();
    double queue = Standard.quantile(queueSeconds.stream().mapToDouble(value -> value), 0.95);
    return Standard.report(
        world,
        new Result()
            .add(
                Figure.of(
                        "continuity of their children, from 10 s on",
                        theirs.continuity(),
                        FigureUnit.SHARE)
                    .atLeast(0.999))
            .add(Figure.of("their queueing delay, p95", queue, FigureUnit.SECONDS).atMost(0.1))
            .add(Standard.continuity(all).atLeast(0.999)));
  }
}
