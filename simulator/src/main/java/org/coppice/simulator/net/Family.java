package org.coppice.simulator.net;

/** The kinds of address that a machine has. */
public enum Family {
  IPV4,
  IPV6,
  BOTH;

  boolean has(boolean isIpv4) {
    return this != (isIpv4 ? IPV6 : IPV4);
  }

  boolean meets(Family other) {
    return this == other || this == BOTH || other == BOTH;
  }
}
