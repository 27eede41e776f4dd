package org.coppice.overlay.wire;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * An IP address and a UDP port. IPv4 is held in its IPv4-mapped form, so the two are equal.
 *
 * @param isPage a browser is there. The address then only names one WebRTC connection and says
 *     whose network it comes from: it cannot be called, and the same page has another for each peer
 */
public record Address(long high, long low, int port, boolean isPage) {
  private static final long MAPPED = 0xFFFFL << 32;

  /** What DTLS and SCTP add to a datagram. */
  private static final int WEBRTC_BYTES = 68;

  /** Stands where an address is unknown or was refused. Nothing is ever sent to it. */
  public static final Address NOWHERE = ipv4(0, 0);

  /** How far an address reaches, narrowest first. */
  public enum Scope {
    /** Multicast, broadcast, unspecified or port 0: never a peer. */
    NONE,
    LOOPBACK,
    PRIVATE,
    PUBLIC
  }

  public Address(long high, long low, int port) {
    this(high, low, port, false);
  }

  public static Address ipv4(int bits, int port) {
    return new Address(0, MAPPED | Integer.toUnsignedLong(bits), port);
  }

  /** From 4 or 16 bytes in network order. */
  public static Address of(byte[] ip, int port) {
    ByteBuffer bytes = ByteBuffer.wrap(ip);
    return ip.length == 4
        ? ipv4(bytes.getInt(), port)
        : new Address(bytes.getLong(), bytes.getLong(), port);
  }

  /** The browser at this address. */
  public Address asPage() {
    return new Address(high, low, port, true);
  }

  /** The UDP socket at this address, whatever is behind it. */
  public Address asPlain() {
    return isPage ? new Address(high, low, port) : this;
  }

  public boolean isIpv4() {
    return high == 0 && low >>> 32 == 0xFFFF;
  }

  public boolean isSameFamily(Address other) {
    return isIpv4() == other.isIpv4();
  }

  /** The IP address as 4 or 16 bytes in network order. */
  public byte[] ip() {
    return isIpv4()
        ? ByteBuffer.allocate(4).putInt((int) low).array()
        : ByteBuffer.allocate(16).putLong(high).putLong(low).array();
  }

  /** The bytes of header on a datagram to this address: IP and UDP, and for a page WebRTC. */
  public int headerBytes() {
    return (isIpv4() ? 28 : 48) + (isPage ? WEBRTC_BYTES : 0);
  }

  /** What one subscriber holds: the IPv4 address, or the IPv6 /64. */
  public Address subscriber() {
    return new Address(high, isIpv4() ? low : 0, 0);
  }

  /** The IPv4 /24 or IPv6 /48. */
  public Address prefix() {
    return isIpv4() ? new Address(0, low & ~0xFFL, 0) : new Address(high & ~0xFFFFL, 0, 0);
  }

  public Scope scope() {
    if (port == 0) {
      return Scope.NONE;
    }
    if (isIpv4()) {
      return ipv4Scope((int) low);
    }
    if (high == 0) {
      return low == 1 ? Scope.LOOPBACK : Scope.NONE;
    }
    if (high >>> 56 == 0xFF) {
      return Scope.NONE;
    }
    // Outside 2000::/3 lie the unique-local and link-local ranges, and translation prefixes.
    return high >>> 61 == 1 ? Scope.PUBLIC : Scope.PRIVATE;
  }

  /**
   * Whether this address means anything to a node at {@code other}: its scope is at least as wide.
   */
  public boolean isReachableFrom(Address other) {
    return scope() != Scope.NONE && scope().compareTo(other.scope()) >= 0;
  }

  private static Scope ipv4Scope(int bits) {
    int first = bits >>> 24;
    if (first == 0 || first >= 224) {
      return Scope.NONE;
    }
    if (first == 127) {
      return Scope.LOOPBACK;
    }
    boolean isPrivate =
        first == 10
            || bits >>> 20 == 0xAC1 // 172.16/12
            || bits >>> 16 == 0xC0A8 // 192.168/16
            || bits >>> 16 == 0xA9FE // 169.254/16
            || bits >>> 22 == 0x191; // 100.64/10
    return isPrivate ? Scope.PRIVATE : Scope.PUBLIC;
  }

  @Override
  public int hashCode() {
    return Long.hashCode((high * 31 + low * 65_537 + port) * 0x9E3779B97F4A7C15L);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Address that
        && high == that.high
        && low == that.low
        && port == that.port
        && isPage == that.isPage;
  }

  /** {@code HOST:PORT}, with an IPv6 host in brackets and shortened as in RFC 5952. */
  @Override
  public String toString() {
    if (isIpv4()) {
      return (low >>> 24 & 255)
          + "."
          + (low >>> 16 & 255)
          + "."
          + (low >>> 8 & 255)
          + "."
          + (low & 255)
          + ":"
          + port;
    }
    StringBuilder groups = new StringBuilder(":");
    for (int i = 0; i < 8; i++) {
      groups
          .append(Long.toHexString((i < 4 ? high : low) >>> (48 - 16 * (i % 4)) & 0xFFFF))
          .append(':');
    }
    for (int zeros = 8; zeros >= 2; zeros--) {
      int at = groups.indexOf(":" + "0:".repeat(zeros));
      if (at >= 0) {
        groups.replace(at, at + 2 * zeros + 1, "::");
        break;
      }
    }
    int from = groups.charAt(1) == ':' ? 0 : 1;
    int to = groups.length() - (groups.charAt(groups.length() - 2) == ':' ? 0 : 1);
    return "[" + groups.substring(from, to) + "]:" + port;
  }
}
