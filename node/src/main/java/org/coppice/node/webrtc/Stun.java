package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.zip.CRC32;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/** A STUN binding request (RFC 8489), which asks from which address it came, and its answer. */
final class Stun {
  static final int HEADER_BYTES = 20;
  static final int USERNAME = 0x0006;

  private static final int MAX_BYTES = 548;
  private static final int BINDING_REQUEST = 0x0001;
  private static final short BINDING_SUCCESS = 0x0101;
  private static final int MAGIC = 0x2112A442;
  private static final int INTEGRITY = 0x0008;
  private static final short XOR_MAPPED_ADDRESS = 0x0020;
  private static final int FINGERPRINT = 0x8028;
  private static final int FINGERPRINT_MASK = 0x5354554E;
  private static final int INTEGRITY_BYTES = 20;
  private static final int ABSENT = -1;

  private final byte[] request;
  private final int usernameAt;
  private final int integrityAt;

  private Stun(byte[] request, int usernameAt, int integrityAt) {
    this.request = request;
    this.usernameAt = usernameAt;
    this.integrityAt = integrityAt;
  }

  static boolean looksLikeRequest(byte[] datagram) {
    return datagram.length >= 2 && u16(datagram, 0) == BINDING_REQUEST;
  }

  /** Null if it is malformed, or has a fingerprint that is wrong. */
  static @Nullable Stun parse(byte[] datagram) {
    int end = datagram.length;
    if (end < HEADER_BYTES
        || end > MAX_BYTES
        || end % 4 != 0
        || !looksLikeRequest(datagram)
        || u16(datagram, 2) != end - HEADER_BYTES
        || ByteBuffer.wrap(datagram).getInt(4) != MAGIC) {
      return null;
    }
    int usernameAt = ABSENT;
    int integrityAt = ABSENT;
    for (int at = HEADER_BYTES; at < end; at += 4 + ((u16(datagram, at + 2) + 3) & ~3)) {
      int type = u16(datagram, at);
      int length = u16(datagram, at + 2);
      if (at + 4 + length > end
          || (type == FINGERPRINT && !endsWithFingerprint(datagram, at))
          || (type == INTEGRITY && length != INTEGRITY_BYTES)) {
        return null;
      }
      // What follows the integrity is not covered by it.
      if (integrityAt == ABSENT) {
        usernameAt = type == USERNAME && usernameAt == ABSENT ? at : usernameAt;
        integrityAt = type == INTEGRITY ? at : ABSENT;
      }
    }
    return new Stun(datagram, usernameAt, integrityAt);
  }

  private static boolean endsWithFingerprint(byte[] message, int at) {
    return at + 8 == message.length
        && u16(message, at + 2) == 4
        && ByteBuffer.wrap(message).getInt(at + 4) == fingerprint(message, at);
  }

  /** Whether it is an ICE check, rather than a plain question. */
  boolean hasCredentials() {
    return usernameAt != ABSENT || integrityAt != ABSENT;
  }

  /** The receiver's ICE ufrag: the username up to its colon. Empty if there is none. */
  byte[] ufrag() {
    int start = usernameAt + 4;
    int end = usernameAt == ABSENT ? start : start + u16(request, usernameAt + 2);
    for (int at = start; at < end; at++) {
      if (request[at] == ':') {
        return Arrays.copyOfRange(request, start, at);
      }
    }
    return new byte[0];
  }

  boolean isSignedWith(byte[] password) {
    int at = integrityAt + 4;
    return integrityAt != ABSENT
        && password.length > 0
        && MessageDigest.isEqual(
            integrity(request, integrityAt, password),
            Arrays.copyOfRange(request, at, at + INTEGRITY_BYTES));
  }

  /** Tells the asker its address, signed if there is a password. */
  byte[] answer(Address asker, byte @Nullable [] password) {
    byte[] ip = asker.ip();
    ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES + 8 + ip.length);
    out.putShort(BINDING_SUCCESS).putShort((short) 0).put(request, 4, HEADER_BYTES - 4);
    out.putShort(XOR_MAPPED_ADDRESS).putShort((short) (4 + ip.length));
    out.putShort((short) (asker.isIpv4() ? 1 : 2))
        .putShort((short) (asker.port() ^ (MAGIC >>> 16)));
    for (int i = 0; i < ip.length; i++) {
      out.put((byte) (ip[i] ^ request[4 + i]));
    }
    return seal(out.array(), password);
  }

  /** Ends a message with its integrity, if there is a password, and its fingerprint. */
  static byte[] seal(byte[] message, byte @Nullable [] password) {
    int bytes = message.length + (password == null ? 0 : 4 + INTEGRITY_BYTES) + 8;
    ByteBuffer out = ByteBuffer.allocate(bytes).put(message);
    out.putShort(2, (short) (bytes - HEADER_BYTES));
    if (password != null) {
      out.putShort((short) INTEGRITY).putShort((short) INTEGRITY_BYTES);
      out.put(integrity(message, message.length, password));
    }
    out.putShort((short) FINGERPRINT).putShort((short) 4);
    return out.putInt(fingerprint(out.array(), bytes - 8)).array();
  }

  /** Covers what comes before it, with a length as if the message ended just after it. */
  private static byte[] integrity(byte[] message, int at, byte[] password) {
    byte[] covered = Arrays.copyOf(message, at);
    ByteBuffer.wrap(covered).putShort(2, (short) (at + 4 + INTEGRITY_BYTES - HEADER_BYTES));
    try {
      Mac mac = Mac.getInstance("HmacSHA1");
      mac.init(new SecretKeySpec(password, "HmacSHA1"));
      return mac.doFinal(covered);
    } catch (GeneralSecurityException missing) {
      throw new IllegalStateException("every JDK has HMAC-SHA1", missing);
    }
  }

  private static int fingerprint(byte[] message, int at) {
    CRC32 crc = new CRC32();
    crc.update(message, 0, at);
    return (int) crc.getValue() ^ FINGERPRINT_MASK;
  }

  private static int u16(byte[] bytes, int at) {
    return (bytes[at] & 0xFF) << 8 | (bytes[at + 1] & 0xFF);
  }
}
