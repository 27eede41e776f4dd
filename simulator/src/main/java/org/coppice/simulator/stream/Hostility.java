package org.coppice.simulator.stream;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** A tenth of the audience is hostile: from the moment that it joins, or with a flood later. */
final class Hostility {
  private static final double SECONDS = 20;

  /**
   * One way to be hostile.
   *
   * @param corrupt changes a viewer's profile before it joins
   */
  private record Way(String name, String summary, BiConsumer<Hostility, Profile> corrupt) {}

  private static final List<Way> WAYS =
      List.of(
          meddling(
              "withhold",
              "take children and send nothing",
              (host, random) -> Tampering.withhold(host)),
          meddling("starve", "announce every block and send half", Tampering::starve),
          meddling("alter", "flip bits in what they forward", Tampering::alter),
          meddling("forge", "forward made-up fragments", Tampering::forge),
          meddling("replay", "forward old datagrams", Tampering::replay),
          new Way("capacity", "claim 100 times the stream on a line of 2", Hostility::overclaim),
          new Way("place", "claim to be somewhere else", Hostility::misplace),
          new Way("joins", "join under a new name every second", Hostility::floodJoins),
          new Way("repairs", "flood 8 nodes each with repair requests", Hostility::floodRepairs),
          new Way(
              "adverts",
              "advertise blocks and never send them, at 10% loss",
              Hostility::advertise));

  private final World world;
  private final List<Runnable> floods = new ArrayList<>();
  private final List<Pest> pests = new ArrayList<>();

  private Hostility(Trial trial) {
    world = new World(trial, new Setup());
  }

  static List<Scenario> scenarios() {
    List<Scenario> scenarios = new ArrayList<>();
    for (Way way : WAYS) {
      scenarios.add(scenario(way.name(), way.summary(), List.of(way)));
    }
    scenarios.add(scenario("mixed", "are hostile, in all of these ways", WAYS));
    return scenarios;
  }

  private static Scenario scenario(String name, String summary, List<Way> ways) {
    return StreamScenarios.standard(
        "hostile-" + name,
        "10% " + summary,
        trial -> new Hostility(trial).run(trial.viewers(), ways));
  }

  /** Such a peer offers as much as the best honest ones, so that it is given children. */
  private static Way meddling(
      String name, String summary, BiFunction<Host, RandomGenerator, Host> disguise) {
    return new Way(
        name,
        summary,
        (run, profile) ->
            profile
                .upload(run.world.streams(10))
                .disguise(host -> disguise.apply(host, run.world.random().split())));
  }

  private void overclaim(Profile profile) {
    profile.upload(world.streams(2)).claim(world.streams(100));
  }

  private void misplace(Profile profile) {
    profile.upload(world.streams(10)).stating(world.geography().draw(world.random()));
  }

  /** Each of its names takes slots, gives none, and falls silent after five seconds. */
  private void floodJoins(Profile profile) {
    Place place = world.geography().draw(world.random());
    int ip = world.network().plan().newPrefix(place);
    profile.upload(0).at(ip);
    Runnable joinOnce =
        () -> {
          Peer alias = world.join(new Profile(place, 0).at(ip).hostile());
          world.after(5, () -> world.crash(alias));
        };
    floods.add(() -> world.after(world.random().nextDouble(), () -> world.every(1, joinOnce)));
  }

  private void floodRepairs(Profile profile) {
    profile.upload(0);
    floods.add(() -> pests.add(new Pest(world, Pest.Trick.FLOOD_REPAIRS)));
  }

  /** Nodes listen to adverts only while their parents fall short, so there must be loss. */
  private void advertise(Profile profile) {
    profile.upload(0);
    floods.add(
        () -> {
          world.network().faults().lose(0.1);
          pests.add(new Pest(world, Pest.Trick.ADVERTISE));
        });
  }

  private Result run(int viewers, List<Way> ways) {
    world.startSource(world.drawSource());
    List<Profile> profiles = world.drawViewers(viewers);
    List<Profile> hostile = Standard.sample(world, profiles, 0.1);
    for (int i = 0; i < hostile.size(); i++) {
      ways.get(i % ways.size()).corrupt().accept(this, hostile.get(i).hostile());
    }
    GroupResult fromStart = world.tally();
    Standard.gather(world, profiles);
    floods.forEach(Runnable::run);
    GroupResult tally = world.tally();
    // Newcomers must still find a way in.
    world.joinOver(world.drawViewers(viewers / 20), SECONDS - Standard.START_SECONDS);
    world.run(Standard.START_SECONDS);
    world.finish();
    Result result =
        new Result()
            .add(
                Figure.of("wrong blocks handed on", world.wrongBlocks(), FigureUnit.NUMBER)
                    .atMost(0))
            .add(Standard.continuity(tally).atLeast(0.995))
            .add(Figure.of("continuity with the warm-up", fromStart.continuity(), FigureUnit.SHARE))
            .add(Standard.delay(tally))
            .add(Figure.of("children of hostile nodes at the end", children(), FigureUnit.NUMBER));
    if (!pests.isEmpty()) {
      int bites = pests.stream().mapToInt(Pest::bites).sum();
      result.add(
          Figure.of("repairs and requests that they drew", bites, FigureUnit.NUMBER).atLeast(1));
    }
    return Standard.report(world, result);
  }

  private int children() {
    return world.peers().stream()
        .filter(peer -> peer.isRunning() && !peer.isViewer() && !peer.equals(world.source()))
        .mapToInt(peer -> peer.channelStatus().children().size())
        .sum();
  }
}
