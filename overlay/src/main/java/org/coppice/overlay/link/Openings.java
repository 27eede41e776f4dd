package org.coppice.overlay.link;

import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;

/**
 * The hosts that this node has sent to lately, so that a call from one does not show it to be open.
 * Ports are left out, since some NATs let in any port of such a host.
 */
final class Openings {
  private final Whereabouts whereabouts;
  private final Recent<Address, Boolean> hosts;

  Openings(Whereabouts whereabouts, Timers timers) {
    this.whereabouts = whereabouts;
    hosts = new Recent<>(timers, 256, Nanos.seconds(180));
  }

  void onSentTo(Address address) {
    if (whereabouts.towards(address).reachability() != Reachability.OPEN) {
      hosts.put(address.subscriber(), true);
    }
  }

  boolean isOpenFor(Address address) {
    return hosts.contains(address.subscriber());
  }
}
