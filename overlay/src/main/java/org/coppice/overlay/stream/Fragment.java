package org.coppice.overlay.stream;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Wire;

/** The layout of a fragment datagram: type, epoch tag, block number, index, payload. */
public final class Fragment {
  static final int HEADER_BYTES = 10;

  private Fragment() {}

  /** The epoch tag of any stream datagram, a digest included. */
  public static int tag(byte[] datagram) {
    if (datagram.length <= HEADER_BYTES) {
      throw new MalformedException("stream datagram cut short");
    }
    return ByteBuffer.wrap(datagram).getInt(1);
  }

  static int block(byte[] datagram) {
    return ByteBuffer.wrap(datagram).getInt(5);
  }

  static int index(byte[] datagram) {
    return datagram[9] & 0xFF;
  }

  static byte[] blank(int tag, int block, int index, int payloadBytes) {
    return ByteBuffer.allocate(HEADER_BYTES + payloadBytes)
        .put((byte) Wire.FRAGMENT)
        .putInt(tag)
        .putInt(block)
        .put((byte) index)
        .array();
  }

  /** The datagram itself if it has this type, else a copy that does. */
  static byte[] withType(byte[] datagram, int type) {
    if (datagram[0] == type) {
      return datagram;
    }
    byte[] copy = datagram.clone();
    copy[0] = (byte) type;
    return copy;
  }

  static byte[] hash(byte[] datagram, MessageDigest sha256) {
    sha256.update(datagram, HEADER_BYTES, datagram.length - HEADER_BYTES);
    return sha256.digest();
  }

  /** The tree that a fragment or digest came down, or -1 if it is a repair. */
  public static int treeOf(byte[] datagram, Layout layout) {
    int trees = datagram[0] == Wire.DIGEST ? layout.trees() : layout.dataTrees();
    boolean isForwarded = datagram[0] == Wire.DIGEST || datagram[0] == Wire.FRAGMENT;
    return isForwarded && datagram.length >= HEADER_BYTES ? index(datagram) % trees : -1;
  }
}
