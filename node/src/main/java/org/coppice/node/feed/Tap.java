package org.coppice.node.feed;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** A bounded queue for a reader that may block. One that falls too far behind skips to live. */
public final class Tap implements Chunks {
  /** Room for all that a feed keeps, and as much again. */
  static final int MAX_BYTES = 2 * Feed.MAX_KEPT_BYTES;

  private final Feed feed;
  private final Queue<Chunk> chunks = new ArrayDeque<>();
  private final Reader inlet =
      new Reader() {
        @Override
        public boolean offer(Chunk chunk) {
          return enqueue(chunk);
        }

        @Override
        public void onEnd() {
          finish();
        }
      };
  private int bytes;
  private int skips;
  private boolean hasEnded;

  /** Begins at the feed's last keyframe. */
  public Tap(Feed feed) {
    this.feed = feed;
    feed.add(inlet);
  }

  private synchronized boolean enqueue(Chunk chunk) {
    if (bytes + chunk.bytes().length > MAX_BYTES) {
      discard();
      skips++;
      return false;
    }
    chunks.add(chunk);
    bytes += chunk.bytes().length;
    notifyAll();
    return true;
  }

  private synchronized void discard() {
    chunks.clear();
    bytes = 0;
  }

  private synchronized void finish() {
    hasEnded = true;
    notifyAll();
  }

  @Override
  public synchronized @Nullable Chunk take() {
    try {
      while (chunks.isEmpty() && !hasEnded) {
        wait();
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      return null;
    }
    Chunk chunk = chunks.poll();
    bytes -= chunk == null ? 0 : chunk.bytes().length;
    return chunk;
  }

  /** How many times the reader fell too far behind. */
  public synchronized int skips() {
    return skips;
  }

  /** Takes no more from the feed. What is queued can still be read. */
  @Override
  public void close() {
    feed.remove(inlet);
    finish();
  }
}
