package org.coppice.overlay.gossip;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;

/** What chat needs of a node's membership and notices. */
public interface Forum {
  /** The unit of the {@link #clock}. */
  long TICK_NS = Nanos.millis(100);

  /** The peers that together reach every node. */
  List<Contact> ringLinks();

  /** Other peers that need no handshake. A page's are its parents. */
  List<Contact> randomLinks();

  /** The roots that this node has met, and the mirrors that the broadcaster names. */
  List<Contact> roots();

  /** The epoch's age, or a little less; negative until it is known. */
  long clock();

  Notices notices();

  /** Sends a few bytes with every membership message. Those of release 0.1.0 have none. */
  void piggyback(Supplier<byte[]> own, BiConsumer<Contact, byte[]> onHeard);
}
