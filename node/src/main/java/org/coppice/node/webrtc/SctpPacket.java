package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** The framing of an SCTP packet (RFC 9260, section 3): a header, a checksum, and chunks. */
final class SctpPacket {
  static final int DATA = 0;
  static final int INIT = 1;
  static final int INIT_ACK = 2;
  static final int SACK = 3;
  static final int HEARTBEAT = 4;
  static final int HEARTBEAT_ACK = 5;
  static final int ABORT = 6;
  static final int SHUTDOWN = 7;
  static final int SHUTDOWN_ACK = 8;
  static final int ERROR = 9;
  static final int COOKIE_ECHO = 10;
  static final int COOKIE_ACK = 11;
  static final int FORWARD_TSN = 192;

  private static final int HEADER_BYTES = 12;
  private static final int TAG_AT = 4;
  private static final int CHECKSUM_AT = 8;

  /** Both ends use port 5000, as the page's SDP says. */
  private static final int PORTS = 5000 << 16 | 5000;

  /** A chunk; or a parameter, whose 16 bits of type are read as a type and flags. */
  record Chunk(int type, int flags, ByteBuffer value) {}

  private final ByteBuffer out;

  /** Starts a packet with room for chunks of so many bytes, headers and padding included. */
  SctpPacket(int tag, int chunkBytes) {
    out = ByteBuffer.allocate(HEADER_BYTES + chunkBytes).putInt(PORTS).putInt(tag).putInt(0);
  }

  /** Starts a chunk, and returns the buffer into which its value must be put. */
  ByteBuffer add(int type, int flags, int valueBytes) {
    out.position(padded(out.position()));
    return out.put((byte) type).put((byte) flags).putShort((short) (4 + valueBytes));
  }

  ByteBuffer finish() {
    int length = padded(out.position());
    out.limit(length).position(0);
    return out.putInt(CHECKSUM_AT, checksum(out));
  }

  static int padded(int bytes) {
    return (bytes + 3) & ~3;
  }

  static int tagOf(ByteBuffer packet) {
    return packet.getInt(TAG_AT);
  }

  /** Views of the chunks; none if the packet is malformed. Clears the packet's checksum. */
  static List<Chunk> chunksOf(ByteBuffer packet) {
    if (packet.limit() < HEADER_BYTES || packet.getInt(0) != PORTS) {
      return List.of();
    }
    int claimed = packet.getInt(CHECKSUM_AT);
    return claimed == checksum(packet.putInt(CHECKSUM_AT, 0))
        ? split(packet, HEADER_BYTES)
        : List.of();
  }

  /** The chunks or parameters from an offset on; none if one overruns. */
  static List<Chunk> split(ByteBuffer bytes, int from) {
    List<Chunk> chunks = new ArrayList<>(2);
    for (int at = from; at < bytes.limit(); ) {
      int left = bytes.limit() - at;
      int length = left < 4 ? 0 : bytes.getChar(at + 2);
      if (length < 4 || length > left) {
        return List.of();
      }
      ByteBuffer value = bytes.slice(at + 4, length - 4);
      chunks.add(new Chunk(bytes.get(at) & 0xFF, bytes.get(at + 1) & 0xFF, value));
      at += padded(length);
    }
    return chunks;
  }

  /** Unlike every other field, it is sent with its low byte first. */
  static int checksum(ByteBuffer packet) {
    CRC32C crc = new CRC32C();
    crc.update(packet.array(), packet.arrayOffset(), packet.limit());
    return Integer.reverseBytes((int) crc.getValue());
  }
}
