package org.coppice.media.ts;

import java.io.IOException;

/** Takes whole 188-byte packets. */
@FunctionalInterface
public interface TsSink {
  /** The array becomes the sink's own. The call may block to hold the writer back. */
  void accept(byte[] packets) throws IOException;
}
