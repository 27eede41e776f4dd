package org.coppice.overlay.link;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;

/**
 * Tells whether a page is behind a symmetric NAT. Each of its connections has a port of its own, so
 * only what is seen of one connection can be compared: its candidates, which other native nodes
 * saw, and the address that the called node sees.
 */
final class PagePorts {
  private static final int NETWORKS = 7;

  private final Recent<Address, List<Address>> candidates;

  /** By the network that was called, whether that connection was seen at several ports. */
  private final Recent<Address, Boolean> votes;

  private boolean isOpen;

  PagePorts(Timers timers) {
    candidates = new Recent<>(timers, 32, Nanos.seconds(5));
    votes = new Recent<>(timers, NETWORKS, Nanos.seconds(3600));
  }

  void onDescribed(Address peer, List<Address> own) {
    candidates.put(peer, own);
  }

  void onSeen(Address peer, Address seenAt) {
    List<Address> own = candidates.get(peer);
    if (own != null) {
      long ports =
          Stream.concat(own.stream(), Stream.of(seenAt.asPlain()))
              .filter(it -> it.subscriber().equals(seenAt.subscriber()))
              .distinct()
              .count();
      votes.put(peer.prefix(), ports > 1);
    }
  }

  /** A peer behind a symmetric NAT gets through only where no NAT filters by port. */
  void onReachedFromSymmetricNat() {
    isOpen = true;
  }

  Reachability reachability() {
    return isSymmetric()
        ? Reachability.SYMMETRIC_NAT
        : isOpen ? Reachability.OPEN : Reachability.NAT;
  }

  private boolean isSymmetric() {
    List<Boolean> all = votes.values();
    return 2 * Collections.frequency(all, true) > all.size();
  }
}
