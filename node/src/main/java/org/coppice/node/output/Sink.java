package org.coppice.node.output;

import java.io.Closeable;
import java.io.IOException;

/** An open {@link Destination}. */
public interface Sink extends Closeable {
  /**
   * Writes whole packets, and may block.
   *
   * @return false if whoever was reading has gone
   * @throws IOException with a message fit to show
   */
  boolean write(byte[] packets) throws IOException;

  /** What to call it in a message. */
  String name();
}
