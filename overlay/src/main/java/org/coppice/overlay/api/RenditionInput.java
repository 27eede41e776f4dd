package org.coppice.overlay.api;

/** Where a source puts one added rendition. Call on the node's thread, then poll it. */
public interface RenditionInput {
  /** Adds whole packets to the rendition. They are copied. */
  void publish(byte[] bytes, int offset, int length);

  /**
   * As {@link Broadcast#markStart(byte[], long)}, with the moment that the same picture has there.
   * Call it before the first byte too.
   */
  void markStart(byte[] preamble, long moment);

  /** Withdraws the rendition for good. Its viewers move to another, and later calls do nothing. */
  void drop();
}
