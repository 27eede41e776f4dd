package org.coppice.source.feed;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.coppice.media.ts.TsSink;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A bounded queue from the input's threads to the one that calls {@link #play}. Reading ahead is
 * what tells a recording from a live writer, and it hides the opening of a loop's next pass.
 */
public final class InputQueue {
  private static final Logger LOG = LoggerFactory.getLogger(InputQueue.class);
  private static final long MAX_QUEUED_NS = Nanos.seconds(4);
  private static final int MAX_QUEUED_BYTES = 16 << 20;

  /** What an encoder sent just before the last awaited viewer joined is still worth having. */
  private static final long KEPT_WHILE_DROPPING_NS = Nanos.millis(500);

  /** Writes an input's takes, and returns at its end. */
  public interface Writer {
    void writeTo(Takes takes) throws IOException, InterruptedException;
  }

  private record Queued(Piece piece, long arrivalNs) {}

  private final Consumer<Piece> output;
  private final Cutter cutter = new Cutter();
  private final StartGuarantee starts = new StartGuarantee();
  private final Supplier<Pace> pace;
  private final Metronome metronome;

  // Not a monitor, whose waits are rounded up to whole milliseconds.
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition hasRoom = lock.newCondition();
  private final Condition hasNews = lock.newCondition();
  private final Deque<Queued> queue = new ArrayDeque<>();
  private long queuedNs;
  private long queuedBytes;
  private long currentTake;
  private boolean dropping;
  private boolean ended;
  private boolean stopped;
  private boolean hasWarned;
  private @Nullable IOException failure;

  /**
   * @param pace is asked at the start of each take
   */
  public InputQueue(Supplier<Pace> pace, long uploadBitsPerSecond, Consumer<Piece> output) {
    this.output = output;
    this.pace = pace;
    metronome = new Metronome(pace.get(), uploadBitsPerSecond);
  }

  /** Until {@link #play}, drops old input instead of making the writer wait. */
  public void dropUntilPlayed() {
    update(() -> dropping = true);
  }

  /** Runs the writer on the calling thread. Its end, or its failure, becomes that of the feed. */
  public void fillFrom(Writer writer) {
    // Stands if the writer dies of something unchecked, which its thread then reports.
    IOException outcome = new IOException("the input stopped unexpectedly");
    try {
      writer.writeTo(this::nextTake);
      outcome = null;
    } catch (IOException failed) {
      outcome = failed;
    } catch (InterruptedException stop) {
      outcome = null;
      Thread.currentThread().interrupt();
    } finally {
      onEnd(outcome);
    }
  }

  /** Hands on each piece in its time, up to the input's end or {@link #stop}. */
  public void play() throws IOException, InterruptedException {
    update(() -> dropping = false);
    for (Piece piece = awaitDue(); piece != null; piece = awaitDue()) {
      output.accept(piece);
    }
  }

  /** Discards what is queued. */
  public void stop() {
    update(() -> stopped = true);
  }

  private void onEnd(@Nullable IOException outcome) {
    update(
        () -> {
          ended = true;
          failure = outcome;
          metronome.onWriterHalt();
        });
  }

  private TsSink nextTake() {
    lock.lock();
    try {
      long take = ++currentTake;
      cutter.nextTake();
      metronome.onNewTake(pace.get());
      hasRoom.signalAll();
      return packets -> add(take, packets);
    } finally {
      lock.unlock();
    }
  }

  private void add(long take, byte[] packets) throws IOException {
    lock.lock();
    try {
      while (take == currentTake && !stopped && !dropping && isFull()) {
        metronome.onWriterHalt();
        hasRoom.await();
      }
      if (take != currentTake || stopped) {
        throw new InterruptedIOException("the take is over");
      }
      long nowNs = System.nanoTime();
      for (Piece piece : cutter.cut(packets)) {
        queue.add(new Queued(piece, nowNs));
        queuedNs += piece.stepNs();
        queuedBytes += piece.length();
        metronome.onArrival(piece, nowNs);
      }
      hasNews.signal();
      dropStale(nowNs);
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("the take is over");
    } finally {
      lock.unlock();
    }
  }

  private @Nullable Piece awaitDue() throws IOException, InterruptedException {
    lock.lock();
    try {
      while (!stopped && !(ended && queue.isEmpty())) {
        long nowNs = System.nanoTime();
        long waitNs =
            queue.isEmpty() ? Long.MAX_VALUE : metronome.waitNs(queue.peek().piece(), nowNs);
        if (waitNs <= 0) {
          Piece piece = remove();
          metronome.onSent(piece, nowNs);
          warnIfStarved();
          return starts.apply(piece, cutter::tablePackets, nowNs);
        }
        hasNews.awaitNanos(waitNs);
      }
      if (failure != null && !stopped) {
        throw failure;
      }
      return null;
    } finally {
      lock.unlock();
    }
  }

  private void warnIfStarved() {
    if (metronome.isStarved() && !hasWarned) {
      hasWarned = true;
      LOG.warn(
          "The input comes more slowly than it plays, so viewers will see pauses."
              + " If it is being transcoded, a lower --bitrate takes less work");
    }
  }

  private void dropStale(long nowNs) {
    while (dropping
        && !queue.isEmpty()
        && (isFull() || nowNs - queue.peek().arrivalNs() > KEPT_WHILE_DROPPING_NS)) {
      remove();
      metronome.onDropped();
    }
  }

  private Piece remove() {
    Piece piece = queue.remove().piece();
    queuedNs -= piece.stepNs();
    queuedBytes -= piece.length();
    if (!isFull()) {
      hasRoom.signalAll();
    }
    return piece;
  }

  private boolean isFull() {
    return queuedNs > MAX_QUEUED_NS || queuedBytes > MAX_QUEUED_BYTES;
  }

  private void update(Runnable change) {
    lock.lock();
    try {
      dropStale(System.nanoTime());
      change.run();
      hasRoom.signalAll();
      hasNews.signal();
    } finally {
      lock.unlock();
    }
  }
}
