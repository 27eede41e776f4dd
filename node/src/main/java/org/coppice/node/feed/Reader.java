package org.coppice.node.feed;

/** Takes the stream from a {@link Feed}. It is called on the node's thread, and must not block. */
public interface Reader {
  /** Returns false to refuse the chunk. The feed then goes on where playback can next start. */
  boolean offer(Chunk chunk);

  /** No chunk follows. */
  void onEnd();
}
