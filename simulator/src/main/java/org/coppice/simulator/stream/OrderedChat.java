package org.coppice.simulator.stream;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.chat.Chat;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Scenario;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.api.Unit;
import org.coppice.simulator.world.Insides;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.Profile;
import org.coppice.simulator.world.Setup;
import org.coppice.simulator.world.World;

/** Ordinary homes chat under loss and churn, before the stream begins, and lose their leader. */
final class OrderedChat {
  private static final int VIEWERS = 1000;
  private static final int MIN_VIEWERS = 100;
  private static final double GATHER_SECONDS = 15;
  private static final double SETTLE_SECONDS = 15;
  private static final double TALK_SECONDS = 120;
  private static final double LINE_GAP_SECONDS = 0.5;
  private static final double DRAIN_SECONDS = 10;
  private static final int HISTORY_LINES = 100;

  private record Said(Peer speaker, long atNs) {}

  private final World world;
  private final Censors censors;
  private final Ear source = new Ear(new Profile(Place.UNKNOWN, 0));
  private final List<Ear> ears = new ArrayList<>();
  private final Map<String, Said> said = new LinkedHashMap<>();
  private final long startNs;
  private int killed;

  /** What one node has shown, and when. */
  private final class Ear implements ChannelListener {
    final Profile profile;
    final List<String> texts = new ArrayList<>();
    final List<Long> shownNs = new ArrayList<>();
    long joinedNs;
    int linesBefore;

    Ear(Profile profile) {
      this.profile = profile;
    }

    @Override
    public void onChat(ChatLine line) {
      texts.add(line.text());
      shownNs.add(world.nowNs());
    }
  }

  private OrderedChat(Trial trial) {
    world = new World(trial, new Setup().quickKeys());
    censors = new Censors(world);
    HomeAudience homes = new HomeAudience(world, 1, 0, 0);
    world.network().faults().lose(0.05);
    world.startSource(world.drawSource().upload(20_000_000).waitingForCue().listener(source));
    for (int i = 0; i < trial.viewers(); i++) {
      world.after(world.random().nextDouble(GATHER_SECONDS), () -> homes.arrive(this::listenTo));
    }
    world.run(GATHER_SECONDS + SETTLE_SECONDS);
    startNs = world.nowNs();
  }

  static List<Scenario> scenarios() {
    return List.of(
        new Scenario(
            "ordered-chat",
            "homes chat under loss and churn, and the leader is killed twice",
            VIEWERS,
            MIN_VIEWERS,
            OrderedChat::killLeaders),
        new Scenario(
            "withheld-chat",
            "homes chat, and a third of the committee withholds or forges",
            VIEWERS,
            MIN_VIEWERS,
            OrderedChat::withhold));
  }

  private static Result killLeaders(Trial trial) {
    OrderedChat chat = new OrderedChat(trial);
    chat.world.after(TALK_SECONDS / 3, chat::killLeader);
    chat.world.after(2 * TALK_SECONDS / 3, chat::killLeader);
    Result result = chat.talk(TALK_SECONDS);
    return chat.world.report(
        result
            .add(chat.delay("p99", 0.99).atMost(2))
            .add(Figure.of("leaders killed", chat.killed, Unit.NUMBER).atLeast(2)));
  }

  private static Result withhold(Trial trial) {
    OrderedChat chat = new OrderedChat(trial);
    chat.world.every(1, chat.censors::recruit);
    Result result = chat.talk(TALK_SECONDS / 3);
    return chat.world.report(
        result
            .add(chat.delay("p99", 0.99))
            .add(Figure.of("forgeries sent", chat.censors.forgeries(), Unit.NUMBER).atLeast(1)));
  }

  static boolean isLeading(Peer peer) {
    Chat chat = peer.isRunning() ? Insides.chat(peer) : null;
    return chat != null && chat.isLeading();
  }

  private void listenTo(Profile home) {
    Ear ear = new Ear(home);
    ear.joinedNs = world.nowNs();
    ear.linesBefore = source.texts.size();
    ears.add(ear);
    home.listener(ear);
  }

  private void killLeader() {
    world.watching().stream()
        .filter(OrderedChat::isLeading)
        .findAny()
        .ifPresentOrElse(
            leader -> {
              world.crash(leader);
              killed++;
            },
            () -> world.after(0.1, this::killLeader));
  }

  private Result talk(double seconds) {
    for (int i = 0; i < seconds / LINE_GAP_SECONDS; i++) {
      Peer speaker = Draws.one(world.peers().stream().filter(this::isHonest).toList(), world.random());
      String text = "line " + i + ", of an ordinary length";
      speaker.command(
          channel -> {
            if (channel.say("viewer", text)) {
              said.put(text, new Said(speaker, world.nowNs()));
            }
          });
      world.run(LINE_GAP_SECONDS);
    }
    long endNs = world.nowNs();
    world.run(DRAIN_SECONDS);
    world.finish();
    long unordered =
        said.entrySet().stream()
            .filter(it -> isHonest(it.getValue().speaker()) && !source.texts.contains(it.getKey()))
            .count();
    long forged =
        ears.stream().flatMap(ear -> ear.texts.stream()).filter(it -> !said.containsKey(it)).count();
    Chat atSource = Objects.requireNonNull(Insides.chat(world.source()));
    return new Result()
        .add(Figure.of("lines said", said.size(), Unit.NUMBER).atLeast(seconds))
        .add(Figure.of("lines of those who stayed that got no place", (double) unordered, Unit.NUMBER).atMost(0))
        .add(
            share("who stayed have all lines, in one order", stayers(), ear -> ear.texts.equals(source.texts)))
        .add(
            share(
                "who came later have the history, and all lines since",
                present().filter(ear -> ear.joinedNs > startNs && ear.joinedNs < endNs),
                this::hasHistory))
        .add(Figure.of("forged lines shown", (double) forged, Unit.NUMBER).atMost(0))
        .add(Figure.of("terms", (double) atSource.term(), Unit.NUMBER))
        .add(delay("median", 0.5));
  }

  /** The history is counted back from a moment within the first seconds of a stay. */
  private boolean hasHistory(Ear ear) {
    int first = source.texts.size() - ear.texts.size();
    int slack = (int) (DRAIN_SECONDS / LINE_GAP_SECONDS);
    return first >= 0
        && first <= Math.max(0, ear.linesBefore + slack - HISTORY_LINES)
        && ear.texts.size() >= Math.min(HISTORY_LINES, source.texts.size())
        && ear.texts.equals(source.texts.subList(first, source.texts.size()));
  }

  private boolean isHonest(Peer peer) {
    return peer.isWatching() && !censors.has(peer);
  }

  private Stream<Ear> present() {
    return ears.stream().filter(ear -> world.peerOf(ear.profile).filter(this::isHonest).isPresent());
  }

  private Stream<Ear> stayers() {
    return present().filter(ear -> ear.joinedNs <= startNs);
  }

  private static Figure share(String name, Stream<Ear> group, Predicate<Ear> isRight) {
    double share = group.mapToInt(ear -> isRight.test(ear) ? 1 : 0).average().orElse(Double.NaN);
    return Figure.of("those " + name, share, Unit.SHARE).atLeast(1);
  }

  private Figure delay(String name, double quantile) {
    DoubleStream.Builder seconds = DoubleStream.builder();
    for (Ear ear : stayers().toList()) {
      for (int i = 0; i < ear.texts.size(); i++) {
        Said line = said.get(ear.texts.get(i));
        if (line != null) {
          seconds.add(World.seconds(ear.shownNs.get(i) - line.atNs()));
        }
      }
    }
    return Figure.of("from saying to showing, " + name, Standard.quantile(seconds.build(), quantile), Unit.SECONDS);
  }
}
