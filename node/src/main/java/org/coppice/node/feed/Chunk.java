package org.coppice.node.feed;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One block's whole packets. Readers share the arrays, and never change them.
 *
 * @param preamble null unless playback can start here
 * @param afterGap this reader lacks the bytes before these
 * @param inputNs when the bytes reached the source, by this host's {@link
 *     org.coppice.node.RunningClock}
 */
public record Chunk(byte[] bytes, byte @Nullable [] preamble, boolean afterGap, long inputNs) {
  /** Whether the reader starts or starts again here, and so needs the preamble. */
  public boolean restarts() {
    return afterGap && preamble != null;
  }

  /** What the reader passes on. */
  public byte[] content() {
    return restarts() ? withPreamble() : bytes;
  }

  /** The bytes, after whatever it takes to play them without those before. */
  public byte[] withPreamble() {
    if (preamble == null || preamble.length == 0) {
      return bytes;
    }
    byte[] both = Arrays.copyOf(preamble, preamble.length + bytes.length);
    System.arraycopy(bytes, 0, both, preamble.length, bytes.length);
    return both;
  }

  Chunk restarting() {
    return new Chunk(bytes, preamble, true, inputNs);
  }
}
