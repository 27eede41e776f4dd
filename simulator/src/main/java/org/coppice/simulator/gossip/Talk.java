package org.coppice.simulator.gossip;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Sample;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Priority;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.stream.Standard;
import org.coppice.simulator.world.GroupResult;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** Notices, chat and samples on whole nodes, beside the stream. */
final class Talk {
  private static final int LINES = 10;
  private static final int FLOOD_SECONDS = 20;
  private static final String TITLE = "A new title";

  /** The longest line, at four bytes a character. */
  private static final String LONGEST = "\uD83C\uDF33".repeat(ChatLine.MAX_TEXT_CHARACTERS);

  private final World world;
  private final List<Ear> ears = new ArrayList<>();
  private final List<Peer> viewers;

  /** What one node has told its user. */
  private final class Ear implements ChannelListener {
    long titleNs = Nanos.NEVER;
    int lines;
    int samples;

    @Override
    public void onNotices(Notices notices) {
      if (notices.title().equals(TITLE)) {
        titleNs = Math.min(titleNs, world.nowNs());
      }
    }

    @Override
    public void onChat(ChatLine line) {
      lines++;
    }

    @Override
    public void onSample(Sample sample) {
      samples++;
    }
  }

  private Talk(Trial trial) {
    world = new World(trial, new Setup());
    world.startSource(world.drawSource());
    List<Profile> profiles = world.drawViewers(trial.viewers());
    for (Profile profile : profiles) {
      Ear ear = new Ear();
      ears.add(ear);
      profile.listener(ear);
    }
    viewers = Standard.gather(world, profiles);
  }

  static Result reach(Trial trial) {
    return new Talk(trial).measureReach();
  }

  static Result flood(Trial trial) {
    return new Talk(trial).measureFlood();
  }

  private Result measureReach() {
    Ear monitor = new Ear();
    world.join(world.drawViewer().monitor(0.25).listener(monitor));
    long changedNs = changeTitle();
    for (int line = 0; line < LINES; line++) {
      Draws.one(viewers, world.random()).command(channel -> channel.say("viewer", "hello"));
      world.run(1);
    }
    world.run(10);
    double heard = ears.stream().mapToInt(ear -> ear.lines).average().orElseThrow() / LINES;
    Result result =
        new Result()
            .add(lastTitle(changedNs).atMost(2))
            .add(Figure.of("chat lines received", heard, FigureUnit.SHARE).atLeast(1))
            .add(
                Figure.of("samples in 20 s at rating 0.25", monitor.samples, FigureUnit.NUMBER)
                    .atLeast(4))
            .add(
                Figure.of(
                        "audience as the source counts it",
                        world.source().channelStatus().audience().size(),
                        FigureUnit.NUMBER)
                    .atLeast(0.98 * viewers.size()));
    world.finish();
    return world.report(result);
  }

  /** Every hop's total limit is saturated, which is the most that any flooder can bring about. */
  private Result measureFlood() {
    GroupResult tally = world.tally();
    long before = gossipBytes();
    world.every(0.25, () -> viewers.forEach(peer -> peer.command(it -> it.say("flood", LONGEST))));
    world.run(FLOOD_SECONDS / 2.0);
    long changedNs = changeTitle();
    world.run(FLOOD_SECONDS / 2.0);
    double rate = 8.0 * (gossipBytes() - before) / FLOOD_SECONDS / viewers.size();
    double lines = ears.stream().mapToInt(ear -> ear.lines).average().orElseThrow();
    world.finish();
    return world.report(
        new Result()
            .add(Figure.of("blocks missed", (double) tally.missed(), FigureUnit.NUMBER).atMost(0))
            .add(Figure.of("delay, p99", tally.delaySeconds(0.99), FigureUnit.SECONDS))
            .add(
                Figure.of("lines shown, a viewer", lines, FigureUnit.NUMBER)
                    .atLeast(FLOOD_SECONDS / 2.0))
            .add(Figure.of("gossip, a viewer", rate, FigureUnit.BITS_PER_SECOND))
            .add(lastTitle(changedNs)));
  }

  private long gossipBytes() {
    return viewers.stream()
        .mapToLong(peer -> peer.status().sentBytes().getOrDefault(Priority.GOSSIP, 0L))
        .sum();
  }

  private long changeTitle() {
    world.source().command(channel -> ((Broadcast) channel).setTitle(TITLE));
    return world.nowNs();
  }

  private Figure lastTitle(long changedNs) {
    long lastNs = ears.stream().mapToLong(ear -> ear.titleNs).max().orElseThrow();
    double seconds =
        lastNs == Nanos.NEVER ? Double.POSITIVE_INFINITY : World.seconds(lastNs - changedNs);
    return Figure.of("the last viewer has a new title after", seconds, FigureUnit.SECONDS);
  }
}
