package org.coppice.overlay.link;

import org.coppice.overlay.link.LinkMessage.Introduce;
import org.coppice.overlay.link.LinkMessage.OtherAddress;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;

/**
 * Lets two linked nodes that have both IPv4 and IPv6 learn each other's second address. Each states
 * its own and calls the other's, which opens both NATs. Only the handshake counts as proof.
 */
final class DualStack {
  /** Enough for the first caller to try again after the second has opened its NAT. */
  private static final int TRIES = 3;

  private final Endpoint endpoint;
  private final Messenger messenger;
  private final Caller caller;
  private final TokenBucket proofs = new TokenBucket(50, 100);

  DualStack(Endpoint endpoint, Messenger messenger, Caller caller) {
    this.endpoint = endpoint;
    this.messenger = messenger;
    this.caller = caller;
  }

  /** The offer is an Introduce to the peer itself, which a node that lacks this feature ignores. */
  void offer(Link link) {
    Address path = link.peer.address();
    long nowNs = endpoint.timers().nowNs();
    if (link.mayOffer(nowNs) && path.scope() != Address.Scope.LOOPBACK) {
      Address own = endpoint.whereabouts().otherAddress(path);
      if (own != null) {
        link.onOffered(nowNs);
        messenger.send(link.peer, new Introduce(link.peer.id(), own, true, 0));
      }
    }
  }

  /** The address to name a node by: another, proved one if the reader may lack this family. */
  Address addressFor(Link reader, Contact named) {
    if (named.isPage() || reader.addressLike(named.address()) != null) {
      return named.address();
    }
    Link link = endpoint.table().get(named.id());
    Address proved = link == null ? null : link.addressLike(reader.peer.address());
    return proved != null && proved.isReachableFrom(reader.peer.address())
        ? proved
        : named.address();
  }

  void onOffer(Link link, Address stated) {
    link.onSwapped();
    // If this node does not know its own address yet, the call will show it.
    prove(link, stated, answer(link) ? () -> {} : () -> answer(link));
  }

  void onAnswer(Link link, Address stated) {
    link.onSwapped();
    prove(link, stated, () -> {});
  }

  private boolean answer(Link link) {
    Address own = endpoint.whereabouts().otherAddress(link.peer.address());
    if (own != null) {
      messenger.send(link.peer, new OtherAddress(messenger.self().id(), own));
    }
    return own != null;
  }

  private void prove(Link link, Address stated, Runnable then) {
    if (link.peer.isPage()
        || stated.isPage()
        || stated.isSameFamily(link.peer.address())
        || stated.equals(link.otherAddress)
        || caller.isCalling(stated)
        || !endpoint.whereabouts().canSendTo(stated)
        || !proofs.take(1, endpoint.timers().nowNs())) {
      return;
    }
    int tries = 0;
    while (tries < TRIES && link.spend(Caller.bytesTo(stated))) {
      tries++;
    }
    if (tries > 0) {
      caller.call(stated, tries, answered -> then.run());
    }
  }
}
