package org.coppice.player.playback;

import java.awt.Dimension;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.media.Ffmpeg;
import org.coppice.media.decode.Unit;
import org.coppice.media.decode.UnitReader;
import org.coppice.node.RunningClock;
import org.coppice.node.Threads;
import org.coppice.node.feed.Chunk;
import org.coppice.node.feed.Chunks;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** Plays a stream on a screen and a speaker, on threads of its own. Any thread may call it. */
public final class Playback implements AutoCloseable {
  /** Time to decode, and to fill the sound device, for a block that comes at its deadline. */
  public static final long HEADROOM_NS = Nanos.millis(80);

  /**
   * How playback goes.
   *
   * @param pictureCodec empty while the stream carries no picture
   * @param soundCodec empty while it carries no sound
   * @param size null until a picture has been shown
   * @param isSilenced there is sound, and it cannot be played
   * @param problems sentences fit to show
   */
  public record Status(
      String pictureCodec,
      String soundCodec,
      @Nullable Dimension size,
      long shownFrames,
      long droppedFrames,
      boolean isSilenced,
      List<String> problems) {}

  private interface Worker {
    void run() throws IOException, InterruptedException;
  }

  private final Schedule schedule = new Schedule();
  private final Presence picturePresence = new Presence();
  private final Presence soundPresence = new Presence();
  private final Chunks chunks;
  private final long fromNs;
  private final Presenter presenter;
  private final PictureTrack pictures;
  private final SoundTrack sound;
  private final List<Thread> threads = new ArrayList<>();

  private long inputNs;
  private volatile long deadlineNs;
  private volatile long lastDueNs = RunningClock.nowNs();
  private volatile String problem = "";

  /**
   * Takes the chunks over, and starts at their first.
   *
   * @param fromNs what is due before this is decoded, and neither seen nor heard
   * @param deadlineNs see {@link #setDeadline}
   * @param onFirstPicture is called on any thread
   */
  public Playback(
      Chunks chunks,
      long fromNs,
      Screen screen,
      Speaker.Opener speaker,
      long deadlineNs,
      Runnable onFirstPicture) {
    this.deadlineNs = deadlineNs;

    this.chunks = chunks;
    this.fromNs = fromNs;
    presenter = new Presenter(screen, fromNs, onFirstPicture);
    pictures = new PictureTrack(presenter);
    sound = new SoundTrack(speaker);
    List<Worker> stages = List.of(this::split, pictures::run, presenter::run, sound::run);
    stages.forEach(stage -> threads.add(Threads.start("playback", () -> run(stage))));
  }

  /** Loads FFmpeg in the background, so that the first channel need not wait for it. */
  public static void warmUp() {
    Threads.start(
        "warm-up",
        () -> {
          try {
            Ffmpeg.load();
          } catch (IOException missing) {
            // Playback meets the same failure, and has a place to show it.
          }
        });
  }

  private void run(Worker stage) {
    try {
      Ffmpeg.load();
      stage.run();
    } catch (IOException failed) {
      problem = "Cannot play: " + failed.getMessage() + ".";
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private void split() throws IOException {

    try (chunks;
        UnitReader reader = UnitReader.open(this::nextBlock)) {
      for (Unit unit = reader.read(); unit != null; unit = reader.read()) {
        Unit due = unit.shifted(offsetFor(unit));
        lastDueNs = due.showNs();
        if (due.format().isVideo()) {
          presenter.count.onArrived(due.showNs());
          pictures.units.add(due);
        } else if (due.showNs() >= fromNs) {
          sound.units.add(due);
        }
      }
    } finally {
      pictures.units.end();
      sound.units.end();
    }
  }

  private long offsetFor(Unit unit) {
    boolean isVideo = unit.format().isVideo();
    (isVideo ? soundPresence : picturePresence).onOthersUnit(unit.decodeNs());
    if ((isVideo ? picturePresence : soundPresence).onOwnUnit(unit.decodeNs())) {
      return schedule.offsetForLeftover(unit.showNs());
    }
    return schedule.offsetFor(unit.showNs(), unit.decodeNs(), inputNs, deadlineNs + HEADROOM_NS);
  }

  private byte @Nullable [] nextBlock() {
    Chunk chunk = chunks.take();
    if (chunk == null) {
      return null;
    }
    if (chunk.afterGap()) {
      schedule.onGap();
    }
    inputNs = chunk.inputNs();
    return chunk.content();
  }

  /** Playback stays this far behind the source, so that repaired blocks come in time. */
  public void setDeadline(long ns) {
    deadlineNs = ns;
  }

  /** From 0 to 1, in steps that sound even. */
  public void setVolume(double volume) {
    sound.setGain(volume * volume);
  }

  /** How long what has come takes to play. */
  public long leftNs() {
    return Math.max(0, lastDueNs - RunningClock.nowNs());
  }

  public Status status() {
    String pictureProblem = picturePresence.isGone() ? "" : pictures.problem();
    String soundProblem = soundPresence.isGone() ? "" : sound.problem();
    return new Status(
        picturePresence.isGone() ? "" : pictures.codec(),
        soundPresence.isGone() ? "" : sound.codec(),
        presenter.size(),
        presenter.count.shown(),
        presenter.count.dropped(),
        !soundProblem.isEmpty(),
        Stream.of(problem, pictureProblem, presenter.problem(), soundProblem)
            .filter(text -> !text.isEmpty())
            .toList());
  }

  /** Stops soon, without waiting. */
  @Override
  public void close() {
    chunks.close();
    threads.forEach(Thread::interrupt);
  }
}
