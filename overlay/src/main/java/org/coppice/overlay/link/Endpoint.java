package org.coppice.overlay.link;

import java.nio.ByteBuffer;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.identity.Aead;
import org.coppice.overlay.identity.DhKey;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Priority;
import org.jspecify.annotations.Nullable;

/** What both sides of a handshake work with. */
record Endpoint(
    Host host,
    Noise noise,
    Aead aead,
    Entropy entropy,
    Whereabouts whereabouts,
    Openings openings,
    LinkTable table,
    Pacer pacer,
    Timers timers,
    Drops drops) {
  DhKey newEphemeral() {
    return noise.ephemeral(entropy.secret(DhKey.BYTES));
  }

  /** An index that nobody off the path can guess. */
  int newIndex() {
    int index = ByteBuffer.wrap(entropy.secret(4)).getInt();
    return table.withIndex(index) == null ? index : newIndex();
  }

  void send(Address to, byte[] datagram, Priority priority) {
    pacer.send(
        to, datagram, priority, priority == Priority.CONTROL ? Nanos.SECOND : Nanos.seconds(2));
  }

  /** Whether a peer has named an address of narrower scope than its own. That is counted. */
  boolean steers(Contact peer, Address named) {
    boolean steers = !named.isReachableFrom(peer.address());
    if (steers) {
      drops.count(Drops.Reason.STEERED);
    }
    return steers;
  }

  /** Files the link that a handshake made, or returns null if the peer is refused one. */
  @Nullable Link establish(
      Address peer, Greeting greeting, SessionKeys session, long handshakeNs, boolean asCaller) {
    boolean isSelf = session.peer.equals(whereabouts.self().id());
    Link link =
        isSelf
            ? null
            : table.add(new Contact(session.peer, peer, greeting.place()), session, handshakeNs);
    if (link == null) {
      drops.count(Drops.Reason.TABLE_FULL);
    } else {
      link.knowsPages = greeting.knowsPages();
      link.earn(Caller.bytesTo(peer));
      whereabouts.onGreeting(peer, greeting, asCaller);
    }
    return link;
  }
}
