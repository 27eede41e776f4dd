package org.coppice.player.window;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.coppice.node.RunningClock;
import org.coppice.node.feed.Chunks;
import org.coppice.node.feed.Feed;
import org.coppice.node.feed.Tap;
import org.coppice.overlay.time.Nanos;
import org.coppice.player.playback.Playback;
import org.coppice.player.playback.Screen;
import org.coppice.player.playback.Speaker;
import org.coppice.player.rewind.History;
import org.coppice.player.rewind.Keeper;
import org.coppice.player.rewind.Playhead;
import org.coppice.player.rewind.Replay;
import org.jspecify.annotations.Nullable;

/** Plays one channel from where its playhead is: live, from the history, or not at all. */
final class Deck implements AutoCloseable {
  /** The time that playback gets to start, and to decode each second from the keyframe before. */
  private static final long RUN_UP_NS = Nanos.millis(150);

  private static final double RUN_UP_SHARE = 0.08;

  /** What it plays on. The callbacks come on any thread. */
  record Setup(
      Screen screen,
      Speaker.Opener speaker,
      Path folder,
      Runnable onPicture,
      Consumer<String> notes) {}

  private final Setup setup;
  private final Feed feed;
  private final Keeper keeper;
  private Playhead playhead = new Playhead.Live();
  private @Nullable Playback playback;
  private @Nullable Replay replay;
  private long deadlineNs;
  private double volume;

  Deck(Setup setup, Feed feed, long deadlineNs) {
    this.setup = setup;
    this.feed = feed;
    this.deadlineNs = deadlineNs;
    keeper = new Keeper(feed, setup.folder(), setup.notes());
    play(new Tap(feed), Long.MIN_VALUE);
  }

  /** Follows the passing of time. Call it a few times a second, and at {@link Setup#onPicture}. */
  void refresh(long newDeadlineNs) {
    History.Span kept = kept();
    if (playhead instanceof Playhead.Paused) {
      // A move during a pause plays just long enough to show where it led.
      if (playback != null && playback.status().size() != null) {
        stopPlaying();
      }
    } else if (playhead instanceof Playhead.Behind) {
      if (kept == null || (replay != null && replay.isOvertaken())) {
        playhead = playhead.movedTo(momentNs(), liveNs(), kept);
        start();
      } else if (momentNs() > kept.toNs() && playback != null && playback.leftNs() == 0) {
        // The broadcaster has stopped, and the viewer has caught up.
        goLive();
      }
    } else if (playback != null) {
      deadlineNs = newDeadlineNs;
      playback.setDeadline(newDeadlineNs);
    }
  }

  void togglePause() {
    playhead = playhead.toggled(liveNs(), kept());
    if (isPaused()) {
      stopPlaying();
    } else {
      start();
    }
  }

  /** Steps from the moment shown, or from the last one kept if the stream has stopped. */
  void step(long byNs) {
    History.Span kept = kept();
    moveTo((kept == null ? momentNs() : Math.min(momentNs(), kept.toNs())) + byNs);
  }

  void moveTo(long momentNs) {
    go(playhead.movedTo(momentNs, liveNs(), kept()));
  }

  void goLive() {
    go(new Playhead.Live());
  }

  private void go(Playhead next) {
    if (!next.equals(playhead)) {
      playhead = next;
      start();
    }
  }

  private void start() {
    stopPlaying();
    if (isLive()) {
      play(new Tap(feed), Long.MIN_VALUE);
      return;
    }
    long momentNs = momentNs();
    History history = keeper.history();
    long runUpNs =
        RUN_UP_NS + Math.round(RUN_UP_SHARE * (momentNs - history.startBefore(momentNs)));
    long behindNs = liveNs() - momentNs + runUpNs;
    playhead = isPaused() ? playhead : new Playhead.Behind(behindNs);
    replay = new Replay(history, momentNs, behindNs);
    play(replay, RunningClock.nowNs() + runUpNs);
  }

  private void play(Chunks chunks, long fromNs) {
    playback =
        new Playback(
            chunks, fromNs, setup.screen(), setup.speaker(), deadlineNs, setup.onPicture());
    setVolume(volume);
  }

  private void stopPlaying() {
    if (playback != null) {
      playback.close();
      playback = null;
    }
  }

  void setVolume(double next) {
    volume = next;
    if (playback != null) {
      playback.setVolume(isPaused() ? 0 : volume);
    }
  }

  /** Null during a pause. */
  @Nullable Playback playback() {
    return isPaused() ? null : playback;
  }

  boolean isLive() {
    return playhead instanceof Playhead.Live;
  }

  boolean isPaused() {
    return playhead instanceof Playhead.Paused;
  }

  History.@Nullable Span kept() {
    return keeper.history().span();
  }

  /** When what is shown now reached the source. */
  long momentNs() {
    return playhead.momentAt(liveNs());
  }

  long liveNs() {
    return RunningClock.nowNs() - deadlineNs - Playback.HEADROOM_NS;
  }

  @Override
  public void close() {
    stopPlaying();
    keeper.close();
  }
}
