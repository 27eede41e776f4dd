package org.coppice.player.rewind;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coppice.node.Threads;
import org.coppice.node.feed.Chunk;
import org.coppice.node.feed.Feed;
import org.coppice.node.feed.Tap;
import org.coppice.node.keys.StateFolder;
import org.coppice.node.text.Failures;

/** Copies a feed into a history, on a thread of its own. The history outlasts the stream's end. */
public final class Keeper implements AutoCloseable {
  private final Tap tap;
  private final History history;
  private final CompletableFuture<Void> closing = new CompletableFuture<>();

  /** If the disk fails, the history is emptied, and {@code notes} is told on any thread. */
  public Keeper(Feed feed, Path folder, Consumer<String> notes) {
    tap = new Tap(feed);
    history = new History(folder, History.Limits.in(folder));
    Threads.start("rewind", () -> keep(folder, notes));
  }

  public History history() {
    return history;
  }

  private void keep(Path folder, Consumer<String> notes) {
    try (tap;
        history) {
      StateFolder.create(folder);
      for (Chunk chunk = tap.take(); chunk != null; chunk = tap.take()) {
        history.add(chunk);
      }
      history.end();
      closing.join();
    } catch (IOException failed) {
      notes.accept(
          "No rewinding: cannot write to " + folder + ": " + Failures.reason(failed) + ".");
    }
  }

  /** Gives the disk's room back soon, without waiting. */
  @Override
  public void close() {
    tap.close();
    closing.complete(null);
  }
}
