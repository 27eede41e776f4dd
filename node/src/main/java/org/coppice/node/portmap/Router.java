package org.coppice.node.portmap;

import java.io.IOException;
import org.coppice.overlay.wire.Address;

/** One way to ask a router for one local port. Calls block, for a few seconds at most. */
interface Router {
  /** Short, so that a crashed node's mapping soon goes, and a rebooted router soon has it again. */
  int LIFETIME_SECONDS = 600;

  /** A mapping that the router has granted. */
  record Lease(Address outside, long seconds) {}

  String protocol();

  /** Makes or renews the mapping. The router may grant another port than the one wished for. */
  Lease map(int wishedPort) throws IOException;

  void release(Lease lease) throws IOException;
}
