package org.coppice.node.portmap;

/** A port of this host that a router may forward to. */
record LocalPort(Protocol protocol, int number) {
  @Override
  public String toString() {
    return protocol + " port " + number;
  }
}
