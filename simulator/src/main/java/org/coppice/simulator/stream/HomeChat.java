package org.coppice.simulator.stream;

import org.coppice.overlay.chat.Chat;
import org.coppice.overlay.membership.Draws;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Options;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.world.Insides;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/**
 * Whole nodes in ordinary homes chat before the show, under loss and churn, and lose their leader.
 */
final class HomeChat {
  private static final int VIEWERS = 150;
  private static final int MIN_VIEWERS = 100;
  private static final double GATHER_SECONDS = 8;
  private static final double SETTLE_SECONDS = 12;
  private static final double TALK_SECONDS = 40;

  private final World world;
  private final Minutes minutes;
  private int killed;

  private HomeChat(Trial trial) {
    world = new World(trial, new Setup().stream(Options.USUAL_BITS_PER_SECOND).quickKeys());
    minutes = new Minutes(world::nowNs);
    HomeAudience homes = new HomeAudience(world, 0, 0);
    world.network().faults().lose(0.05);
    world.startSource(
        world.drawSource().upload(20_000_000).waitingForCue().listener(minutes.forSource()));
    for (int i = 0; i < trial.viewers(); i++) {
      world.after(world.random().nextDouble(GATHER_SECONDS), () -> homes.arrive(this::listenTo));
    }
    world.run(GATHER_SECONDS + SETTLE_SECONDS);
  }

  static Scenario scenario() {
    return new Scenario(
        "chat-homes",
        "homes behind NATs chat under loss and churn, and the leader is killed",
        VIEWERS,
        MIN_VIEWERS,
        trial -> new HomeChat(trial).run());
  }

  private void listenTo(Profile home) {
    home.listener(minutes.forViewer(() -> world.peerOf(home).filter(Peer::isWatching).isPresent()));
  }

  private Result run() {
    world.after(TALK_SECONDS / 2, this::killLeader);
    for (int i = 0; i < TALK_SECONDS / Minutes.LINE_GAP_SECONDS; i++) {
      Peer speaker = Draws.one(world.watching(), world.random());
      speaker.command(
          channel -> minutes.say(text -> channel.say("viewer", text), speaker::isWatching));
      world.run(Minutes.LINE_GAP_SECONDS);
    }
    world.run(Minutes.DRAIN_SECONDS);
    world.finish();
    return world.report(
        minutes
            .judge()
            .add(minutes.delay("p99", 0.99).atMost(2))
            .add(Figure.of("leaders killed", killed, FigureUnit.NUMBER).atLeast(1)));
  }

  private void killLeader() {
    for (Peer peer : world.watching()) {
      Chat chat = Insides.chat(peer);
      if (chat != null && chat.isLeading()) {
        world.crash(peer);
        killed++;
        return;
      }
    }
    world.after(0.1, this::killLeader);
  }
}
