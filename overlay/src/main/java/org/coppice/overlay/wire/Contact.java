package org.coppice.overlay.wire;

/** What it takes to reach a node and to judge how near it is. */
public record Contact(NodeId id, Address address, Place place) {
  /** Whether the node runs in a browser. */
  public boolean isPage() {
    return address.isPage();
  }
}
