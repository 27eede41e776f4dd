package org.coppice.player.window;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.coppice.node.NodeRuntime;
import org.coppice.node.feed.Feed;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.player.Preferences;
import org.coppice.player.session.Narrator;
import org.coppice.player.session.Phase;
import org.coppice.player.session.Refusal;
import org.coppice.player.session.Session;
import org.coppice.player.session.View;
import org.coppice.player.web.WatchRoutes;
import org.jspecify.annotations.Nullable;

/**
 * Talks to the node and the disk for the window, on a thread of its own, so that neither can hold
 * up a picture. Any thread may call it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Its tasks report through the listener.
final class Tuner {
  private static final long TICK_MS = 250;

  /** One request to watch. Each is a different one, even for the same link. */
  static final class Request {
    final ChannelLink link;

    Request(ChannelLink link) {
      this.link = link;
    }
  }

  /** The news of a request. */
  record Update(Request request, Session session, View view) {}

  private record Stay(Request request, Session session, Narrator narrator) {}

  private final NodeRuntime node;
  private final Preferences preferences;
  private final Memory memory;
  private final Consumer<String> terminal;
  private final Consumer<Update> listener;
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(1, new ThreadPoolExecutor.DiscardPolicy());
  private final AtomicBoolean isPollQueued = new AtomicBoolean();
  private final Map<ChannelKey, CompletableFuture<Void>> leaving = new HashMap<>();
  private @Nullable Stay stay;
  private Memory.@Nullable Recent remembered;

  Tuner(
      NodeRuntime node,
      Preferences preferences,
      Memory memory,
      Consumer<String> terminal,
      Consumer<Update> listener) {
    this.node = node;
    this.preferences = preferences;
    this.memory = memory;
    this.terminal = terminal;
    this.listener = listener;
    thread.scheduleWithFixedDelay(this::poll, TICK_MS, TICK_MS, TimeUnit.MILLISECONDS);
  }

  /** Leaves the present channel for another. */
  void tune(Request request) {
    thread.execute(
        () -> {
          leaveNow();
          // A node is in a channel once, so coming back waits for the leaving.
          Optional.ofNullable(leaving.remove(request.link.key()))
              .ifPresent(CompletableFuture::join);
          Session session =
              new Session(
                  node,
                  request.link,
                  preferences.rendition(),
                  new Feed(),
                  preferences.patience(),
                  this::pollSoon);
          WatchRoutes.serve(node, session, preferences.chatName());
          stay = new Stay(request, session, new Narrator(terminal, node.httpUrl()));
          poll();
        });
  }

  void leave() {
    thread.execute(this::leaveNow);
  }

  private void leaveNow() {
    leaving.values().removeIf(CompletableFuture::isDone);
    if (stay != null) {
      leaving.put(stay.request().link.key(), stay.session().leave());
      stay = null;
    }
  }

  private void pollSoon() {
    if (!isPollQueued.getAndSet(true)) {
      thread.execute(this::poll);
    }
  }

  private void poll() {
    isPollQueued.set(false);
    Stay now = stay;
    if (now == null) {
      return;
    }
    View view = now.session().view();
    listener.accept(new Update(now.request(), now.session(), view));
    now.narrator().tell(view);
    Memory.Recent recent = new Memory.Recent(now.request().link, view.title());
    if ((view.phase() == Phase.LIVE || view.phase() == Phase.WAITING) && !isRemembered(recent)) {
      remembered = recent;
      memory.remember(recent);
    }
    if (preferences.patience().endsAt(view.phase())) {
      leaveNow();
    }
  }

  private boolean isRemembered(Memory.Recent recent) {
    return remembered != null
        && remembered.title().equals(recent.title())
        && remembered.link().text().equals(recent.link().text());
  }

  void choose(RenditionChoice rendition) {
    thread.execute(
        () -> {
          if (stay != null) {
            stay.session().choose(rendition);
            poll();
          }
        });
  }

  void setUpload(long bitsPerSecond) {
    thread.execute(
        () -> {
          node.setUpload(bitsPerSecond);
          memory.setUpload(bitsPerSecond);
        });
  }

  /** Sends a chat line. The result says why it was not sent, if it was not. */
  CompletableFuture<Optional<Refusal>> say(String name, String text) {
    return CompletableFuture.supplyAsync(
        () -> {
          Optional<Refusal> refusal =
              stay == null ? Optional.of(Refusal.CHAT_IS_OFF) : stay.session().say(name, text);
          if (refusal.isEmpty() && !name.equals(memory.name())) {
            memory.setName(name);
          }
          return refusal;
        },
        thread);
  }

  /** Leaves for good. The result completes once the children have been handed over. */
  CompletableFuture<Void> close() {
    return CompletableFuture.runAsync(
        () -> {
          leaveNow();
          leaving.values().forEach(CompletableFuture::join);
          thread.shutdown();
        },
        thread);
  }
}
