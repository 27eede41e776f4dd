package org.coppice.node.output;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.coppice.node.Threads;
import org.coppice.node.feed.Chunk;
import org.coppice.node.feed.Feed;
import org.coppice.node.feed.Tap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Copies a feed to a sink on a thread of its own, and closes the sink afterwards. */
public final class Output {
  private static final Logger LOG = LoggerFactory.getLogger(Output.class);

  private final Tap tap;
  private final Sink sink;
  private final CompletableFuture<Void> done = new CompletableFuture<>();
  private volatile long writtenBytes;
  private volatile boolean isAbandoned;
  private volatile @Nullable String failure;

  private Output(Feed feed, Sink sink) {
    this.tap = new Tap(feed);
    this.sink = sink;
  }

  public static Output start(Feed feed, Sink sink) {
    Output output = new Output(feed, sink);
    Threads.start("output", output::run);
    return output;
  }

  private void run() {
    try (tap;
        sink) {
      copy();
    } catch (IOException failed) {
      failure = failed.getMessage();
    } finally {
      done.complete(null);
    }
  }

  private void copy() throws IOException {
    int skips = 0;
    long total = 0;
    for (Chunk chunk = tap.take(); chunk != null; chunk = tap.take()) {
      byte[] content = chunk.content();
      if (!sink.write(content)) {
        isAbandoned = true;
        return;
      }
      total += content.length;
      writtenBytes = total;
      if (tap.skips() > skips) {
        skips = tap.skips();
        LOG.warn("Skipped part of the stream: {} takes it too slowly", sink.name());
      }
    }
  }

  /** Writes what is queued, and no more. */
  public void stop() {
    tap.close();
  }

  /** Completes once the sink is closed, for whatever reason. */
  public CompletableFuture<Void> done() {
    return done.copy();
  }

  public long writtenBytes() {
    return writtenBytes;
  }

  /** Whether the program at the other end of the pipe has gone. */
  public boolean isAbandoned() {
    return isAbandoned;
  }

  /** Why writing stopped early, in words fit to show. */
  public @Nullable String failure() {
    return failure;
  }
}
