package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * One record of a DTLS datagram (RFC 6347), as far as it can be read without keys. The JDK's engine
 * gives up for good on some malformed records, and anyone can forge one, so they are sorted first.
 */
final class DtlsRecord {
  static final int CHANGE_CIPHER = 20;
  static final int ALERT = 21;
  static final int HANDSHAKE = 22;
  static final int DATA = 23;

  static final int CLIENT_HELLO = 1;
  static final int SERVER_HELLO = 2;

  private static final int HEADER_BYTES = 13;
  private static final int MESSAGE_HEADER_BYTES = 12;

  /** The header, and AES-GCM's nonce and tag. */
  static final int OVERHEAD_BYTES = HEADER_BYTES + 8 + 16;

  static final int MAX_DATAGRAM_BYTES = 1500;

  private static final short DTLS_1_0 = (short) 0xFEFF;
  private static final short DTLS_1_2 = (short) 0xFEFD;

  private final ByteBuffer bytes;

  private DtlsRecord(ByteBuffer bytes) {
    this.bytes = bytes;
  }

  /** By its first byte, as RFC 7983 has it. */
  static boolean looksLikeDtls(byte[] datagram) {
    return datagram.length > 0 && datagram[0] >= 20 && datagram[0] <= 63;
  }

  /** Empty if any of the datagram is malformed. */
  static List<DtlsRecord> split(byte[] datagram) {
    if (datagram.length > MAX_DATAGRAM_BYTES) {
      return List.of();
    }
    List<DtlsRecord> records = new ArrayList<>(1);
    ByteBuffer all = ByteBuffer.wrap(datagram);
    for (int at = 0; at < datagram.length; ) {
      int left = datagram.length - at;
      int length = HEADER_BYTES + (left < HEADER_BYTES ? 0 : all.getChar(at + 11));
      if (length > left) {
        return List.of();
      }
      DtlsRecord record = new DtlsRecord(all.slice(at, length));
      if (!record.isWellFormed()) {
        return List.of();
      }
      records.add(record);
      at += length;
    }
    return records;
  }

  private boolean isWellFormed() {
    short version = bytes.getShort(1);
    if (type() < CHANGE_CIPHER || type() > DATA) {
      return false;
    }
    if (isEncrypted()) {
      return bytes.getChar(3) == 1 && version == DTLS_1_2 && bytes.limit() > OVERHEAD_BYTES;
    }
    return (version == DTLS_1_2 || version == DTLS_1_0)
        && type() != DATA
        && bytes.limit() >= HEADER_BYTES + (type() == HANDSHAKE ? MESSAGE_HEADER_BYTES : 1);
  }

  int type() {
    return bytes.get(0);
  }

  boolean isEncrypted() {
    return bytes.getChar(3) != 0;
  }

  /** Whether it is data or an alert of a finished handshake. */
  boolean isOfSession() {
    return isEncrypted() && (type() == DATA || type() == ALERT);
  }

  /** Whether it has the start of a handshake message of this type. */
  boolean starts(int messageType) {
    return isPlainMessage()
        && bytes.get(HEADER_BYTES) == messageType
        && (bytes.getInt(HEADER_BYTES + 5) & 0xFFFFFF) == 0;
  }

  /** Whether it has any part of one of its sender's first {@code count} handshake messages. */
  boolean isAmongFirst(int count) {
    return isPlainMessage() && bytes.getChar(HEADER_BYTES + 4) < count;
  }

  private boolean isPlainMessage() {
    return type() == HANDSHAKE && !isEncrypted();
  }

  ByteBuffer bytes() {
    return bytes.duplicate();
  }
}
