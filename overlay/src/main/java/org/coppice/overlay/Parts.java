package org.coppice.overlay;

import java.util.Map;
import java.util.function.LongSupplier;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.root.Reception;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Drops;

/**
 * What all of a node's channels share.
 *
 * @param carriers by epoch tag
 */
record Parts(
    NodeConfig config,
    LongSupplier calendarMs,
    Timers timers,
    Entropy entropy,
    Uplink uplink,
    Links links,
    Reception reception,
    Drops drops,
    Map<Integer, Carrier> carriers) {
  /** Starts an epoch's timers and messages. */
  Context open(Epoch epoch, Role role) {
    return new Context(
        epoch,
        links.open(epoch.tag(), role.isRoot()),
        timers.child(),
        entropy.newRandom(),
        uplink,
        drops,
        config.inspector());
  }

  void close(Context context) {
    context.timers().close();
    links.close(context.epoch().tag());
    Carrier carrier = carriers.remove(context.epoch().tag());
    if (carrier != null) {
      carrier.forest().close();
    }
  }
}
