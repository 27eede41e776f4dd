package org.coppice.node.feed;

import org.jspecify.annotations.Nullable;

/** A stream that one thread reads as it comes. Any thread may close it. */
public interface Chunks extends AutoCloseable {
  /** Waits for the next chunk. Returns null at the end, and when the thread is interrupted. */
  @Nullable Chunk take();

  @Override
  void close();
}
