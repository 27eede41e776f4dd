package org.coppice.source.input;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A datagram of RTP (RFC 3550, 5.1).
 *
 * @param source the sender's SSRC
 * @param payload without contributing sources, header extension and padding
 */
record RtpPacket(int payloadType, short sequence, int source, ByteBuffer payload) {
  private static final int VERSION = 2;
  private static final int FIXED_BYTES = 12;
  private static final int HAS_PADDING = 0x20;
  private static final int HAS_EXTENSION = 0x10;

  /** Returns null if the bytes cannot be RTP. */
  static @Nullable RtpPacket parse(byte[] bytes) {
    if (bytes.length < FIXED_BYTES || (bytes[0] >> 6 & 3) != VERSION) {
      return null;
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    int start = FIXED_BYTES + Integer.BYTES * (bytes[0] & 15);
    if ((bytes[0] & HAS_EXTENSION) != 0) {
      if (start + Integer.BYTES > bytes.length) {
        return null;
      }
      start += Integer.BYTES * (1 + Short.toUnsignedInt(in.getShort(start + 2)));
    }
    int end = bytes.length - ((bytes[0] & HAS_PADDING) != 0 ? bytes[bytes.length - 1] & 0xFF : 0);
    return start > end
        ? null
        : new RtpPacket(
            bytes[1] & 0x7F, in.getShort(2), in.getInt(8), in.slice(start, end - start));
  }

  byte[] payloadBytes() {
    byte[] bytes = new byte[payload.remaining()];
    payload.get(0, bytes);
    return bytes;
  }

  boolean isOfSameStream(@Nullable RtpPacket other) {
    return other != null && source == other.source && payloadType == other.payloadType;
  }
}
