package org.coppice.node.portmap;

/** The kinds of port that a router maps. UPnP knows them by these names. */
public enum Protocol {
  UDP(17, 1),
  TCP(6, 2);

  final byte ianaNumber;
  final byte natPmpOpcode;

  Protocol(int ianaNumber, int natPmpOpcode) {
    this.ianaNumber = (byte) ianaNumber;
    this.natPmpOpcode = (byte) natPmpOpcode;
  }
}
