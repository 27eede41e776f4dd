package org.coppice.overlay.api;

/** Whether other nodes can open a link to this one, as far as it can tell. */
public enum Reachability {
  /** No peer has said yet where it sees this node. */
  UNKNOWN,
  /** Peers see its own address, or have reached it unasked. */
  OPEN,
  /** Behind a NAT that no peer has seen change its port. If it never does, hole punching works. */
  NAT,
  /** Behind a NAT that takes a new port for each peer: it can link only with open nodes. */
  SYMMETRIC_NAT
}
