package org.coppice.simulator.gossip;

import java.util.Optional;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.gossip.Gathering.Guest;
import org.coppice.simulator.stream.Minutes;

/** A large audience chats under loss and churn, while its committee's members die or lie. */
final class OrderedChat {
  private static final double LOSS = 0.05;
  private static final double TALK_SECONDS = 120;

  private final Trial trial;
  private final Assembly assembly;
  private final Minutes minutes;
  private final Censors censors;
  private int killed;

  private OrderedChat(Trial trial) {
    this.trial = trial;
    assembly = new Assembly(trial.seed(), this::listenTo);
    minutes = new Minutes(assembly.mesh.clock::nowNs);
    censors = new Censors(assembly);
    assembly.channel.source.reader = minutes.forSource()::onChat;
    assembly.gather(trial.viewers(), LOSS);
  }

  static Result killLeaders(Trial trial) {
    OrderedChat chat = new OrderedChat(trial);
    long thirdNs = Math.round(TALK_SECONDS / 3 * Nanos.SECOND);
    chat.assembly.mesh.clock.after(thirdNs, chat::killLeader);
    chat.assembly.mesh.clock.after(2 * thirdNs, chat::killLeader);
    return chat.talk(TALK_SECONDS)
        .add(chat.minutes.delay("p99", 0.99).atMost(2))
        .add(Figure.of("leaders killed", chat.killed, FigureUnit.NUMBER).atLeast(2));
  }

  static Result withhold(Trial trial) {
    OrderedChat chat = new OrderedChat(trial);
    chat.assembly.mesh.clock.every(0, Nanos.SECOND, chat.censors::recruit);
    return chat.talk(TALK_SECONDS / 2)
        .add(chat.minutes.delay("p99", 0.99))
        .add(Figure.of("forgeries sent", chat.censors.forgeries(), FigureUnit.NUMBER).atLeast(1));
  }

  private void listenTo(Guest viewer) {
    viewer.reader = minutes.forViewer(() -> isPresent(viewer))::onChat;
  }

  private boolean isPresent(Guest viewer) {
    return !viewer.endpoint.isDown && !censors.has(viewer);
  }

  private void killLeader() {
    Optional<Guest> leader = assembly.members().stream().filter(Guest::isLeading).findFirst();
    if (leader.isPresent()) {
      leader.get().crash();
      killed++;
    } else {
      assembly.mesh.clock.after(Nanos.millis(100), this::killLeader);
    }
  }

  private Result talk(double seconds) {
    Mesh mesh = assembly.mesh;
    for (int i = 0; i < seconds / Minutes.LINE_GAP_SECONDS; i++) {
      trial.progress().accept("line " + i);
      Guest speaker =
          Draws.one(
              assembly.channel.viewers.stream().filter(this::isPresent).toList(), mesh.random);
      minutes.say(text -> speaker.say("viewer", text), () -> isPresent(speaker));
      mesh.run(Minutes.LINE_GAP_SECONDS);
    }
    mesh.run(Minutes.DRAIN_SECONDS);
    return minutes
        .judge()
        .add(Figure.of("terms", (double) assembly.channel.source.term(), FigureUnit.NUMBER));
  }
}
