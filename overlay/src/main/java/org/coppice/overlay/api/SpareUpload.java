package org.coppice.overlay.api;

/**
 * Lets a host send by other means, such as HTTP, within the node's upload limit and after the
 * trees. Call on the node's thread.
 */
public interface SpareUpload {
  /**
   * The steady rate that the node's children leave, whatever is reserved here. A root always keeps
   * enough to send its stream once.
   */
  long bitsPerSecond();

  /** Keeps this much from being promised to children, in place of any earlier amount. */
  void reserve(long bitsPerSecond);

  /**
   * Returns how many of these IP bytes the host may send now, and counts them as sent. What is not
   * asked for within about 10 ms is lost.
   */
  int take(int wantedBytes);
}
