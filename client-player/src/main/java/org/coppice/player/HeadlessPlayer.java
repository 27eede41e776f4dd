package org.coppice.player;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.coppice.node.NodeRuntime;
import org.coppice.node.feed.Feed;
import org.coppice.node.output.Output;
import org.coppice.node.output.Sink;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.player.session.Narrator;
import org.coppice.player.session.Patience;
import org.coppice.player.session.Phase;
import org.coppice.player.session.Session;
import org.coppice.player.session.View;
import org.coppice.player.web.WatchRoutes;

/** Plays a channel into outputs and HTTP routes, and tells the terminal how it goes. */
public final class HeadlessPlayer {
  private static final long TICK_MS = 250;

  /** Once asked to stop, it waits no longer than this for a reader that has stalled. */
  private static final long LAST_WRITE_MS = 2000;

  private final Semaphore changes = new Semaphore(0);
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();
  private final List<Output> writing = new ArrayList<>();
  private final Consumer<String> terminal;
  private final Narrator narrator;
  private final Patience patience;
  private final Session session;
  private final WatchRoutes routes;
  private boolean hasFailedOutput;

  /** Joins the channel. The sinks are closed by the time that {@link #run} returns. */
  public HeadlessPlayer(
      NodeRuntime node,
      ChannelLink link,
      List<Sink> sinks,
      Preferences preferences,
      Consumer<String> terminal) {
    this.terminal = terminal;
    narrator = new Narrator(terminal, node.httpUrl());
    Feed feed = new Feed();
    sinks.forEach(sink -> writing.add(Output.start(feed, sink)));
    patience = preferences.patience();
    session = new Session(node, link, preferences.rendition(), feed, patience, changes::release);
    routes = WatchRoutes.serve(node, session, preferences.chatName());
  }

  /**
   * Plays until its patience ends, a pipe closes or {@link #stop} is called, and then leaves.
   *
   * @throws IOException if the channel cannot be played, or an output is incomplete
   */
  public void run() throws IOException, InterruptedException {
    View last;
    try {
      last = follow();
    } finally {
      leave();
    }
    reportOutputs();
    if (last.phase() == Phase.FAILED) {
      throw new IOException(last.detail());
    }
    if (hasFailedOutput) {
      throw new IOException("the output is incomplete, as writing it failed");
    }
  }

  private View follow() throws InterruptedException {
    while (true) {
      changes.drainPermits();
      View view = session.view();
      narrator.tell(view);
      narrator.tell(session.chat());
      if (patience.endsAt(view.phase())
          || stopped.isDone()
          || writing.stream().anyMatch(Output::isAbandoned)) {
        return view;
      }
      reportOutputs();
      changes.tryAcquire(TICK_MS, TimeUnit.MILLISECONDS);
    }
  }

  /** An output that fails is dropped. The stream goes on for the others, and for the children. */
  private void reportOutputs() {
    for (Output output : List.copyOf(writing)) {
      if (output.failure() != null) {
        writing.remove(output);
        hasFailedOutput = true;
        terminal.accept("Warning: " + output.failure() + ". The stream goes on.");
      }
    }
  }

  private void leave() {
    CompletableFuture<Void> left = session.leave();
    List<CompletableFuture<Void>> pending = new ArrayList<>(List.of(routes.drained()));
    writing.forEach(output -> pending.add(output.done()));
    CompletableFuture.anyOf(
            CompletableFuture.allOf(pending.toArray(CompletableFuture<?>[]::new)),
            stopped.thenRunAsync(
                () -> {}, CompletableFuture.delayedExecutor(LAST_WRITE_MS, TimeUnit.MILLISECONDS)))
        .join();
    left.join();
  }

  /** Makes {@link #run} return soon. Any thread may call it. */
  public void stop() {
    stopped.complete(null);
    changes.release();
  }
}
