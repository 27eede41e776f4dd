package org.coppice.source.rendition;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.coppice.media.convert.Transcoder;
import org.coppice.media.ts.TsPacket;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.time.Nanos;
import org.coppice.source.feed.Piece;
import org.jspecify.annotations.Nullable;

/**
 * Transcodes on the one thread that calls {@link #run}, from a queue that never makes the broadcast
 * wait. Whatever goes wrong here costs renditions, and nothing else.
 */
public final class RenditionWorker {
  private static final int MAX_QUEUED_BYTES = 64 << 20;

  /** Longer than encoders leave between keyframes. */
  private static final long PICTURE_PATIENCE_NS = Nanos.seconds(30);

  private record Queued(Piece piece, long arrivalNs) {}

  private final Consumer<String> warnings;
  private final LongSupplier clock;

  /** Highest rate first. Only the running thread uses it. */
  private final List<Outlet> outlets;

  private final Deque<Queued> queue = new ArrayDeque<>();
  private long queuedBytes;
  private State state;
  private volatile boolean hasRoom;
  private boolean hasWarnedOfSound;
  private long playedNs;

  private enum State {
    OPEN,
    /** What is queued is still to be done. */
    ENDING,
    OVERRUN,
    DONE
  }

  public RenditionWorker(List<Outlet> outlets, Consumer<String> warnings, LongSupplier clock) {
    this.outlets = new ArrayList<>(outlets);
    this.outlets.sort(Comparator.comparingLong(Outlet::bitsPerSecond).reversed());
    this.warnings = warnings;
    this.clock = clock;
    hasRoom = outlets.size() < Rendition.MAX_ADDED;
    state = outlets.isEmpty() ? State.DONE : State.OPEN;
  }

  /** Whether a further {@code --rendition} could work: none has had to be dropped. */
  public boolean hasRoom() {
    return hasRoom;
  }

  /** Takes what has just been broadcast. */
  public synchronized void onPiece(Piece piece) {
    if (state != State.OPEN) {
      return;
    }
    queue.add(new Queued(piece, clock.getAsLong()));
    queuedBytes += piece.length();
    if (queuedBytes > MAX_QUEUED_BYTES) {
      enter(State.OVERRUN);
    }
    notifyAll();
  }

  /** Makes {@link #run} return once it has done what is queued. */
  public synchronized void end() {
    state = state == State.OPEN ? State.ENDING : state;
    notifyAll();
  }

  /** Returns at the end, when no rendition is left, or when it is interrupted. */
  public void run() {
    if (outlets.isEmpty()) {
      return;
    }
    try (Transcoder transcoder = new Transcoder()) {
      outlets.forEach(outlet -> transcoder.add(outlet.bitsPerSecond(), outlet));
      transcode(transcoder);
    } catch (IOException failed) {
      dropAll(failed.getMessage());
    } catch (RuntimeException bug) {
      dropAll("the transcoder failed");
      throw bug;
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    } finally {
      enter(State.DONE);
    }
  }

  private void transcode(Transcoder transcoder) throws IOException, InterruptedException {
    Workload workload = new Workload(clock.getAsLong());
    for (Queued next = take(); next != null && !outlets.isEmpty(); next = take()) {
      Piece piece = next.piece();
      if (piece.preamble() != null && piece.startPts() != TsPacket.NO_TIME) {
        transcoder.markStart(piece.preamble(), piece.startPts(), piece.isKeyframe());
      }
      long nowNs = clock.getAsLong();
      transcoder.push(piece.packets(), workload.effortAfter(nowNs - next.arrivalNs()));
      if (workload.isTooMuch(
          transcoder.pictures(), transcoder.skippedPictures(), outlets.size(), nowNs)) {
        Outlet costliest = outlets.remove(0);
        transcoder.remove(costliest.bitsPerSecond());
        drop(
            costliest, "this machine cannot transcode it in time. A smaller input takes less work");
      }
      checkInput(transcoder, piece);
    }
    transcoder.end();
  }

  private void checkInput(Transcoder transcoder, Piece piece) throws IOException {
    playedNs += piece.stepNs();
    if (playedNs > PICTURE_PATIENCE_NS && transcoder.pictures() == 0) {
      throw new IOException("the input has no picture to make smaller");
    }
    long least = transcoder.leastBitsPerSecond();
    for (Outlet outlet : outlets) {
      if (outlet.bitsPerSecond() < least && !hasWarnedOfSound) {
        hasWarnedOfSound = true;
        warnings.accept(
            "The rendition of %s takes about %s, as it carries the input's sound unchanged. Lower the encoder's sound bitrate, or raise that --rendition"
                .formatted(Units.rate(outlet.bitsPerSecond()), Units.rate(least)));
      }
    }
  }

  private synchronized @Nullable Queued take() throws IOException, InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    while (queue.isEmpty() && state == State.OPEN) {
      wait();
    }
    if (state == State.OVERRUN) {
      throw new IOException("this machine cannot read the input in time");
    }
    Queued next = queue.poll();
    queuedBytes -= next == null ? 0 : next.piece().length();
    return next;
  }

  private synchronized void enter(State last) {
    state = last;
    queue.clear();
  }

  private void dropAll(@Nullable String reason) {
    outlets.forEach(outlet -> drop(outlet, reason));
    outlets.clear();
  }

  private void drop(Outlet outlet, @Nullable String reason) {
    hasRoom = false;
    outlet.drop();
    warnings.accept(
        "Dropped the rendition of " + Units.rate(outlet.bitsPerSecond()) + ": " + reason);
  }
}
