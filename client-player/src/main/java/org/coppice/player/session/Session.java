package org.coppice.player.session;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coppice.node.ChannelHandle;
import org.coppice.node.NodeRuntime;
import org.coppice.node.RunningClock;
import org.coppice.node.feed.Feed;
import org.coppice.node.keys.ChatKeyFile;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.identity.ChannelLink;
import org.slf4j.LoggerFactory;

/** A viewer in one channel. Any thread may call it. */
public final class Session {
  /** Enough to hand children over, and short enough that nobody thinks that it hangs. */
  private static final Duration LEAVE_PATIENCE = Duration.ofSeconds(5);

  private final NodeRuntime node;
  private final Feed feed;
  private final Patience patience;
  private final PhaseTracker phaseTracker;
  private final Feed previews = new Feed();
  private final ChatLog chat = new ChatLog();
  private final Runnable onChange;
  private final ChannelHandle<Channel> handle;
  private boolean hasChatKey;

  /**
   * Joins the channel.
   *
   * @param feed gets the stream; a reader added beforehand misses nothing
   * @param onChange is called on the node's thread when the state, a notice or the chat changes
   */
  public Session(
      NodeRuntime node,
      ChannelLink link,
      RenditionChoice rendition,
      Feed feed,
      Patience patience,
      Runnable onChange) {
    this.node = node;
    this.feed = feed;
    this.patience = patience;
    this.onChange = onChange;
    phaseTracker = new PhaseTracker(link, patience, RunningClock.nowNs());
    handle = node.play(link, rendition, new Events());
  }

  private final class Events implements ChannelListener {
    @Override
    public void onStream(Delivery delivery) {
      previews.end();
      previews.forgetKept();
      feed.publish(delivery, RunningClock.nowNs());
    }

    @Override
    public void onPreview(Delivery delivery) {
      previews.publish(delivery, RunningClock.nowNs());
    }

    @Override
    public void onState(ChannelState state) {
      phaseTracker.onState(state, RunningClock.nowNs());
      if (patience.endsAt(Phase.of(state))) {
        feed.end();
      } else if (state == ChannelState.RECONNECTING || state == ChannelState.ENDED) {
        feed.forgetKept();
      }
      onChange.run();
    }

    @Override
    public void onNotices(Notices notices) {
      chat.follow(notices);
      onChange.run();
    }

    @Override
    public void onChat(ChatLine line) {
      chat.add(line);
      onChange.run();
    }
  }

  public View view() {
    PhaseTracker.Report report = phaseTracker.report(RunningClock.nowNs());
    return new View(report.phase(), report.detail(), handle.status(), node.status());
  }

  public Feed feed() {
    return feed;
  }

  /** What a screen can show before the {@link #feed} begins. It ends when that does begin. */
  public Feed previews() {
    return previews;
  }

  public ChatLog chat() {
    return chat;
  }

  /** Goes over to another rendition at its next keyframe. */
  public void choose(RenditionChoice rendition) {
    handle.run(channel -> channel.choose(rendition));
  }

  /** Sends a chat line, or says why not. */
  public Optional<Refusal> say(String name, String text) {
    String line = text.strip();
    String signature = name.strip();
    if (!handle.status().hasChat() || handle.left().isDone()) {
      return Optional.of(Refusal.CHAT_IS_OFF);
    }
    if (line.isEmpty() || characters(line) > ChatLine.MAX_TEXT_CHARACTERS) {
      return Optional.of(Refusal.BAD_TEXT);
    }
    if (characters(signature) > ChatLine.MAX_NAME_CHARACTERS) {
      return Optional.of(Refusal.LONG_NAME);
    }
    loadChatKey();
    if (handle.call(channel -> channel.say(signature, line))) {
      return Optional.empty();
    }
    boolean isSlow = handle.status().notices().chat().slowSeconds() > 0;
    return Optional.of(
        handle.call(Channel::isMuted)
            ? Refusal.MUTED
            : isSlow ? Refusal.SLOW_MODE : Refusal.TOO_SOON);
  }

  /** A viewer who never speaks gets no key. One whose file cannot be used gets one for the stay. */
  private synchronized void loadChatKey() {
    if (!hasChatKey) {
      hasChatKey = true;
      try {
        byte[] seed = ChatKeyFile.seedIn(node.options().stateDir());
        handle.run(channel -> channel.setChatSeed(seed));
      } catch (IOException failed) {
        LoggerFactory.getLogger(Session.class)
            .warn("You chat under a temporary key: {}", failed.getMessage());
      }
    }
  }

  private static int characters(String text) {
    return text.codePointCount(0, text.length());
  }

  /** Ends the feed and hands the children over. The result completes within a few seconds. */
  public CompletableFuture<Void> leave() {
    feed.end();
    return handle.leave(LEAVE_PATIENCE);
  }
}
