package org.coppice.simulator.gossip;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.coppice.overlay.committee.Appointer;
import org.coppice.overlay.membership.Draws;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;

/** Many elections on bare committees, and a few on the one that the lottery seats. */
final class Elections {
  private static final double LOSS = 0.1;
  private static final double STEP_SECONDS = 0.02;
  private static final double WATCH_SECONDS = 4;
  private static final int AUDIENCE = 1000;
  private static final int LARGE_AUDIENCE = 100_000;
  private static final int LEAST_AUDIENCE = 200;
  private static final int ROUNDS = 5;
  private static final double ELECTION_SECONDS = 3;
  private static final double ROUND_SECONDS = 10;

  /**
   * One election.
   *
   * @param isSound there were never two leaders, and in the end one whose term all know
   * @param messages what a member sent, on average, from the crash until there was a leader again
   */
  private record Outcome(boolean isSound, double seconds, double messages) {}

  private Elections() {}

  /** The trial's size is the number of elections. */
  static Result run(Trial trial) {
    SplittableRandom seeds = new SplittableRandom(trial.seed());
    List<Outcome> usual = hold(trial, seeds, trial.viewers(), AUDIENCE);
    List<Outcome> large = hold(trial, seeds, Math.max(10, trial.viewers() / 10), LARGE_AUDIENCE);
    double sound = usual.stream().filter(Outcome::isSound).count() / (double) usual.size();
    double[] seconds = usual.stream().mapToDouble(Outcome::seconds).sorted().toArray();
    Result result =
        new Result()
            .add(
                Figure.of("elections that end with one leader", sound, FigureUnit.SHARE)
                    .atLeast(0.999))
            .add(
                Figure.of(
                    "a new leader after, median", seconds[seconds.length / 2], FigureUnit.SECONDS))
            .add(
                Figure.of(
                        "a new leader after, at most",
                        seconds[seconds.length - 1],
                        FigureUnit.SECONDS)
                    .atMost(ELECTION_SECONDS))
            .add(Figure.of("messages a member, audience 1,000", messages(usual), FigureUnit.NUMBER))
            .add(
                Figure.of(
                        "the same at 100,000, over that",
                        messages(large) / messages(usual),
                        FigureUnit.TIMES)
                    .atMost(1.1));
    return withLottery(trial, result);
  }

  private static double messages(List<Outcome> outcomes) {
    return outcomes.stream().mapToDouble(Outcome::messages).average().orElseThrow();
  }

  private static List<Outcome> hold(Trial trial, SplittableRandom seeds, int count, int audience) {
    List<Outcome> outcomes = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      trial.progress().accept("election " + (i + 1) + " of " + count);
      outcomes.add(holdOne(new Chamber(seeds.nextLong(), Appointer.sizeFor(audience)), i % 2 == 0));
    }
    return outcomes;
  }

  /** The leader crashes, and with it a tenth of the others. Half of the chats are silent. */
  private static Outcome holdOne(Chamber chamber, boolean isBusy) {
    Mesh mesh = chamber.mesh;
    mesh.loss = LOSS;
    mesh.run(1.5);
    if (isBusy) {
      Chamber.Member speaker = Draws.one(chamber.members, mesh.random);
      speaker.chat.say(speaker.roll.key(), "", "hello");
    }
    mesh.run(2 + mesh.random.nextDouble(0.5));
    for (int wait = 0; wait < 50 && chamber.leaders().isEmpty(); wait++) {
      mesh.run(STEP_SECONDS);
    }
    boolean isSound = chamber.leaders().size() == 1;
    chamber.leaders().forEach(Chamber.Member::crash);
    Draws.some(chamber.members, chamber.members.size() / 10, mesh.random)
        .forEach(Chamber.Member::crash);
    int[] sent = {0};
    mesh.watcher = (from, to, message) -> sent[0] += from.equals(chamber.source.endpoint) ? 0 : 1;
    double seconds = Double.POSITIVE_INFINITY;
    double messages = 0;
    for (int step = 1; step <= WATCH_SECONDS / STEP_SECONDS; step++) {
      mesh.run(STEP_SECONDS);
      int leaders = chamber.leaders().size();
      isSound &= leaders + (chamber.source.chat.isLeading() ? 1 : 0) <= 1;
      if (Double.isInfinite(seconds)) {
        messages = sent[0] / (double) chamber.members.size();
        seconds = leaders == 1 ? step * STEP_SECONDS : seconds;
      }
    }
    long term = chamber.source.chat.term();
    isSound &=
        chamber.leaders().size() == 1
            && chamber.members.stream().allMatch(it -> it.chat.term() == term);
    return new Outcome(isSound, seconds, messages);
  }

  /**
   * Each round kills the leader and two more members, and then looks at what the lottery seated.
   */
  private static Result withLottery(Trial trial, Result result) {
    Assembly assembly = new Assembly(trial.seed(), guest -> {});
    assembly.gather(Math.max(LEAST_AUDIENCE, Math.min(AUDIENCE, trial.viewers())), LOSS);
    double worstSize = 1;
    int connected = 0;
    for (int round = 0; round < ROUNDS; round++) {
      trial.progress().accept("the real committee, round " + (round + 1));
      assembly.members().stream().limit(3).forEach(Gathering.Guest::crash);
      assembly.mesh.run(ROUND_SECONDS);
      List<Gathering.Guest> members = assembly.members();
      double size = members.size() / (double) Appointer.sizeFor(assembly.channel.viewers.size());
      worstSize = Math.max(worstSize, Math.max(size, 1 / size));
      connected += connects(assembly, members) ? 1 : 0;
    }
    return result
        .add(
            Figure.of("the real committee's size is off K by, at most", worstSize, FigureUnit.TIMES)
                .atMost(2))
        .add(
            Figure.of(
                    "rounds that leave it connected", connected / (double) ROUNDS, FigureUnit.SHARE)
                .atLeast(1));
  }

  /**
   * One of them leads, and all know its term. Churn goes on, so an election may have to end first.
   */
  private static boolean connects(Assembly assembly, List<Gathering.Guest> members) {
    for (int step = 0; step < ELECTION_SECONDS / STEP_SECONDS; step++) {
      long term = assembly.channel.source.term();
      if (members.stream().filter(Gathering.Guest::isLeading).count() == 1
          && members.stream().allMatch(it -> it.endpoint.isDown || it.term() == term)) {
        return true;
      }
      assembly.mesh.run(STEP_SECONDS);
    }
    return false;
  }
}
