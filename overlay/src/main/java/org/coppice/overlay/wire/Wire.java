package org.coppice.overlay.wire;

/** The limits and first bytes of wire version 1. */
public final class Wire {
  public static final int VERSION = 1;

  /** The most UDP payload that passes a path with IPv6's minimum MTU. */
  public static final int MAX_DATAGRAM_BYTES = 1232;

  /** The largest body of a {@link Message}. */
  public static final int MAX_MESSAGE_BYTES = 1180;

  /** A browser sends a longer datagram as two packets, and so loses it twice as often. */
  public static final int PAGE_DATAGRAM_BYTES = 1150;

  /** Added to an address's family, 4 or 6, for a page. */
  static final int PAGE_FAMILY = 0x80;

  public static final int HANDSHAKE_INIT = 0x01;
  public static final int HANDSHAKE_REPLY = 0x02;
  public static final int HANDSHAKE_COOKIE = 0x03;
  public static final int CONTROL = 0x04;
  public static final int PUNCH = 0x05;
  public static final int FORGOTTEN = 0x06;
  public static final int REFERRAL = 0x07;
  public static final int PORT_PROBE = 0x0C;
  public static final int DIGEST = 0x10;
  public static final int FRAGMENT = 0x11;
  public static final int REPAIR_DIGEST = 0x12;
  public static final int REPAIR_FRAGMENT = 0x13;

  private Wire() {}
}
