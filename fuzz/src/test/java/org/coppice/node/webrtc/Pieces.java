package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** One input as several datagrams, each after two bytes of length. */
final class Pieces {
  private Pieces() {}

  static List<byte[]> of(byte[] input) {
    List<byte[]> pieces = new ArrayList<>();
    for (ByteBuffer in = ByteBuffer.wrap(input); in.remaining() >= 2; ) {
      byte[] piece = new byte[Math.min(in.getChar(), in.remaining())];
      in.get(piece);
      pieces.add(piece);
    }
    return pieces;
  }

  static byte[] join(List<byte[]> pieces) {
    ByteBuffer out = ByteBuffer.allocate(pieces.stream().mapToInt(piece -> 2 + piece.length).sum());
    pieces.forEach(piece -> out.putShort((short) piece.length).put(piece));
    return out.array();
  }
}
