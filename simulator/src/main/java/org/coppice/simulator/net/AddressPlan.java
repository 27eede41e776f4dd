package org.coppice.simulator.net;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;

/**
 * Hands out simulated public space an IPv4 /24 and an IPv6 /48 at a time, and knows where each one
 * is.
 */
public final class AddressPlan {
  /** From 11.0.0.0 on, millions of /24s follow before the first range that is not public. */
  private static final int FIRST_PREFIX = 11 << 16;

  private static final long IPV6_BASE = 0x2A00L << 48;

  private final List<Place> places = new ArrayList<>();

  /** The first host address of a /24 that nobody else has. */
  public int newPrefix(Place place) {
    places.add(place);
    return (FIRST_PREFIX + places.size() - 1) << 8 | 1;
  }

  /** The IPv6 form of an address: a /48 for its /24, and in that a /64 for its host. */
  static Address ipv6(int ip, int port) {
    return new Address(IPV6_BASE | (long) (ip >>> 8) << 16 | (ip & 0xFF), 1, port);
  }

  public Place locate(Address address) {
    long prefix = address.isIpv4() ? (int) address.low() >>> 8 : (address.high() - IPV6_BASE) >> 16;
    long index = prefix - FIRST_PREFIX;
    return index >= 0 && index < places.size() ? places.get((int) index) : Place.UNKNOWN;
  }
}
