package org.coppice.launcher.demo;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.coppice.node.NodeRuntime;
import org.coppice.node.Threads;
import org.coppice.node.text.Failures;
import org.coppice.node.text.LiveLine;
import org.coppice.node.text.Terminal;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.NodeId;
import org.coppice.player.Preferences;
import org.coppice.player.broadcast.BroadcastStarter;
import org.coppice.player.desktop.Display;
import org.coppice.player.window.PlayerWindow;
import org.jspecify.annotations.Nullable;

/** The script: gather the audience, broadcast, kill the relay halfway, and take stock. */
final class Demo {
  private static final long TICK_MS = 50;
  private static final long JOIN_PATIENCE_NS = Nanos.seconds(60);
  private static final long DRAIN_PATIENCE_NS = Nanos.seconds(5);

  private final DemoNodes stage;
  private final long durationNs;
  private final boolean wantsWindow;
  private final CountDownLatch stopped = new CountDownLatch(1);
  private @Nullable LiveLine liveLine;
  private long startNs;
  private long shownSecond;

  Demo(DemoNodes stage, Duration duration, boolean wantsWindow) {
    this.stage = stage;
    durationNs = duration.toNanos();
    this.wantsWindow = wantsWindow;
  }

  /** Ends the broadcast early. Any thread may call it. */
  void stop() {
    stopped.countDown();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Stopping cannot fail.
  Report run() throws IOException, InterruptedException {
    try (LiveLine line = Terminal.isStandardError() ? LiveLine.open() : null) {
      liveLine = line;
      NodeRuntime relay = gather();
      try (PlayerWindow window = openWindow()) {
        if (window != null) {
          window.closed().whenComplete((done, failure) -> stop());
        }
        return broadcast(relay);
      }
    }
  }

  private @Nullable PlayerWindow openWindow() throws IOException {
    if (!wantsWindow) {
      return null;
    }
    Optional<String> obstacle = Display.obstacle();
    if (obstacle.isPresent()) {
      say("No player window opens: " + obstacle.get());
      return null;
    }
    BroadcastStarter none =
        plan -> {
          throw new IOException("the demo's window only watches; run coppice alone to broadcast");
        };
    return PlayerWindow.open(
        new PlayerWindow.Setup(stage.addWindowNode(), Preferences.defaults(), none, line -> {}),
        stage.source().link());
  }

  private NodeRuntime gather() throws IOException, InterruptedException {
    NodeRuntime relay = stage.addRelay();
    awaitJoins(() -> hasAllParents(relay.status().channels().get(0)));
    stage.addViewers();
    say(
        "A source, a relay and %d viewers in made-up countries, over UDP on this host"
            .formatted(stage.viewers().size()));
    stage.source().runtime().httpUrl().ifPresent(url -> say("The source's dashboard: " + url));
    stage.source().webLink().ifPresent(link -> say("Watch in a browser: " + link));
    awaitJoins(() -> all(Demo::hasAllParents));
    return relay;
  }

  private void awaitJoins(BooleanSupplier haveJoined) throws IOException, InterruptedException {
    if (!await(haveJoined, JOIN_PATIENCE_NS)) {
      throw new IOException(
          "the demo's nodes did not find each other; is UDP on 127.0.0.1 blocked?");
    }
  }

  private Report broadcast(NodeRuntime relay) throws IOException, InterruptedException {
    FutureTask<Boolean> source =
        new FutureTask<>(
            () -> {
              try {
                stage.source().run();
                return true;
              } finally {
                stop();
              }
            });
    Threads.start("source", source);
    // Half of the time must not pass while the encoder loads.
    await(() -> source.isDone() || stage.original().bytes() > 0, JOIN_PATIENCE_NS);
    startNs = System.nanoTime();
    playUntil(durationNs / 2, () -> false);
    String kill = stopped.getCount() > 0 ? kill(relay) : "not killed, as the demo was stopped";
    playUntil(durationNs, () -> false);
    List<ChannelStatus> standing = statuses();
    stage.source().stop();
    try {
      source.get();
    } catch (ExecutionException failed) {
      throw Failures.of("the source failed", Objects.requireNonNull(failed.getCause()));
    }
    await(() -> all(viewer -> viewer.state() == ChannelState.ENDED), DRAIN_PATIENCE_NS);
    List<MeasuringViewer.Receipt> receipts = new ArrayList<>();
    for (MeasuringViewer viewer : stage.viewers()) {
      receipts.add(viewer.receipt(standing.get(receipts.size())));
    }
    long sent = stage.source().runtime().status().totalSentBytes();
    return new Report(receipts, stage.original().bytes(), stage.original().checksum(), sent, kill);
  }

  private String kill(NodeRuntime relay) throws InterruptedException {
    NodeStatus last = relay.status();
    int children = last.channels().get(0).children().size();
    // Closing without leaving says goodbye to nobody: to its peers this is a crash.
    relay.close();
    long killedNs = System.nanoTime();
    say("Killed the relay, without warning; children: " + children);
    boolean hasHealed =
        playUntil(
            durationNs,
            () -> all(viewer -> hasAllParents(viewer) && !isChildOf(last.id(), viewer)));
    String outcome =
        hasHealed
            ? "all had their parents again after " + Units.time(System.nanoTime() - killedNs)
            : "the broadcast ended before all had new parents";
    return "killed halfway with %d children; %s".formatted(children, outcome);
  }

  /** Shows how it goes. Returns whether the condition came true before the time. */
  private boolean playUntil(long elapsedNs, BooleanSupplier condition) throws InterruptedException {
    while (System.nanoTime() - startNs < elapsedNs
        && !stopped.await(TICK_MS, TimeUnit.MILLISECONDS)) {
      long second = (System.nanoTime() - startNs) / Nanos.SECOND;
      if (second > shownSecond) {
        shownSecond = second;
        show(second);
      }
      if (condition.getAsBoolean()) {
        return true;
      }
    }
    return false;
  }

  private void show(long second) {
    List<ChannelStatus> viewers = statuses();
    NodeStatus source = stage.source().runtime().status();
    String summary =
        "%3d s  playing %d of %d  stream %s  source sends %s  delay %s  blocks lost %d"
            .formatted(
                second,
                viewers.stream().filter(viewer -> viewer.state() == ChannelState.LIVE).count(),
                viewers.size(),
                Units.rate(source.channels().get(0).stream().bitsPerSecond()),
                Units.rate(source.uploadRate()),
                Units.time(
                    viewers.stream()
                        .mapToLong(viewer -> viewer.stream().delayNs())
                        .max()
                        .orElse(0)),
                viewers.stream().mapToLong(viewer -> viewer.stream().lost()).sum());
    if (liveLine != null) {
      liveLine.show(summary);
    } else if (second % 2 == 0) {
      say(summary);
    }
  }

  private static boolean await(BooleanSupplier condition, long patienceNs)
      throws InterruptedException {
    long sinceNs = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - sinceNs > patienceNs) {
        return false;
      }
      Thread.sleep(TICK_MS);
    }
    return true;
  }

  private List<ChannelStatus> statuses() {
    return stage.viewers().stream().map(MeasuringViewer::status).toList();
  }

  private boolean all(Predicate<ChannelStatus> condition) {
    return stage.viewers().stream().map(MeasuringViewer::status).allMatch(condition);
  }

  private static boolean hasAllParents(ChannelStatus node) {
    return node.parents().stream().map(ChannelStatus.Edge::tree).distinct().count()
        == node.layout().trees();
  }

  private static boolean isChildOf(NodeId parent, ChannelStatus node) {
    return node.parents().stream().anyMatch(edge -> edge.peer().id().equals(parent));
  }

  private static void say(String line) {
    System.err.println(line);
  }
}
