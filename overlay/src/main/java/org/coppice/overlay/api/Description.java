package org.coppice.overlay.api;

import java.util.List;
import org.coppice.overlay.wire.Address;

/**
 * A page's end of one WebRTC connection, which peers carry to the other end.
 *
 * @param candidates where others see that end; at most {@link #MAX_CANDIDATES}
 * @param session its ICE credentials and fingerprint, which only pages read; at most {@link
 *     #MAX_SESSION_BYTES}
 */
public record Description(List<Address> candidates, byte[] session) {
  public static final int MAX_CANDIDATES = 4;
  public static final int MAX_SESSION_BYTES = 256;

  public Description {
    if (candidates.size() > MAX_CANDIDATES || session.length > MAX_SESSION_BYTES) {
      throw new IllegalArgumentException("a description is too long");
    }
    candidates = List.copyOf(candidates);
  }
}
