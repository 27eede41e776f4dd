package org.coppice.node.webrtc;

import static org.coppice.fuzz.Inputs.hex;

import java.util.List;
import org.coppice.fuzz.Target;

/** The input as a STUN request: as it is, and signed with its own ufrag. */
public final class StunTarget implements Target {
  @Override
  public boolean accepts(byte[] input) {
    Stun request = Stun.parse(input);
    if (request == null || request.ufrag().length == 0) {
      return new Stranger().send(List.of(input));
    }
    return new Stranger().send(List.of(input, Stun.seal(input, request.ufrag())));
  }

  @Override
  public List<byte[]> seeds() {
    String username = "0006001d" + "61".repeat(24) + "3a70616765 000000";
    return List.of(hex("0001002c 2112a442" + "07".repeat(12) + username + "00240004 6e0001ff"));
  }
}
