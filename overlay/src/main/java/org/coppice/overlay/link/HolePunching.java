package org.coppice.overlay.link;

import org.coppice.overlay.link.LinkMessage.Punch;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;

/**
 * Lets in a caller that a peer has announced: opens this node's NAT for it, and calls it back if it
 * cannot know where the hole is.
 */
final class HolePunching {
  private static final byte[] PUNCH = {Wire.PUNCH};

  private final Endpoint endpoint;
  private final Caller caller;
  private final TokenBucket punches = new TokenBucket(50, 100);
  private final TokenBucket callsBack = new TokenBucket(20, 40);

  HolePunching(Endpoint endpoint, Caller caller) {
    this.endpoint = endpoint;
    this.caller = caller;
  }

  /** The IP bytes that one Punch can bring to the address that it names. */
  static int mostBytesTo(Address address) {
    return punchBytesTo(address) + Caller.bytesTo(address);
  }

  private static int punchBytesTo(Address address) {
    return PUNCH.length + address.headerBytes();
  }

  void onPunch(Link from, Punch punch) {
    Address to = punch.caller();
    // One handshake for each Punch: the caller repeats its Introduce, and so does the retrying.
    if (open(from, to)
        && (punch.lacksAddress() || endpoint.whereabouts().towards(to).mayBeSymmetric())
        && callsBack.take(1, endpoint.timers().nowNs())
        && from.spend(Caller.bytesTo(to))) {
      caller.callOnce(to);
    }
  }

  /** Opens this node's NAT for an address, at the cost of the peer who names it. */
  boolean open(Link from, Address to) {
    if (endpoint.whereabouts().isPage()
        || to.isPage()
        || endpoint.steers(from.peer, to)
        || !endpoint.whereabouts().canSendTo(to)
        || !punches.take(1, endpoint.timers().nowNs())
        || !from.spend(punchBytesTo(to))) {
      return false;
    }
    endpoint.openings().onSentTo(to);
    endpoint.whereabouts().onTry(to);
    endpoint.send(to, PUNCH, Priority.CONTROL);
    return true;
  }
}
