package org.coppice.player.rewind;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.coppice.node.RunningClock;
import org.coppice.node.feed.Chunk;
import org.coppice.node.feed.Chunks;
import org.jspecify.annotations.Nullable;

/** The history as a live stream that is late by a fixed time. It ends where that has been lost. */
public final class Replay implements Chunks {
  private final History history;
  private final long behindNs;
  private volatile History.@Nullable Place next;
  private boolean isFirst = true;
  private volatile boolean isClosed;

  /** Begins at the last start at or before {@code fromNs}. */
  public Replay(History history, long fromNs, long behindNs) {
    this.history = history;
    this.behindNs = behindNs;
    next = history.placeBefore(fromNs);
  }

  @Override
  public @Nullable Chunk take() {
    try {
      History.Place place = next;
      History.Found found = place == null || isClosed ? null : history.read(place);
      if (found == null) {
        return null;
      }
      next = found.next();
      Chunk old = found.chunk();
      Chunk chunk =
          new Chunk(
              old.bytes(), old.preamble(), old.afterGap() || isFirst, old.inputNs() + behindNs);
      isFirst = false;
      TimeUnit.NANOSECONDS.sleep(chunk.inputNs() - RunningClock.nowNs());
      return chunk;
    } catch (IOException forgottenMeanwhile) {
      return null;
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      return null;
    }
  }

  /** Whether the history has forgotten what comes next, so that this can go no further. */
  public boolean isOvertaken() {
    History.Place place = next;
    return place == null || history.hasForgotten(place);
  }

  @Override
  public void close() {
    isClosed = true;
  }
}
