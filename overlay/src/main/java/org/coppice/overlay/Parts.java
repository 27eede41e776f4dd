package org.coppice.overlay;

import java.util.Map;
import java.util.function.LongSupplier;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.directory.DirectoryContext;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.root.Reception;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Drops;
import org.jspecify.annotations.Nullable;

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
    Departures departures,
    DirectoryContext directory,
    Map<Integer, Carrier> carriers) {
  private static final int FIRST_TREE_MESSAGE = 0x20;
  private static final int LAST_REPAIR_MESSAGE = 0x3F;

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

  /**
   * The same for one of its renditions, or null if another channel has that tag. The first shares
   * the epoch's tag with its membership and gossip.
   */
  @Nullable Context open(Context epoch, int rendition, Role role) {
    if (rendition == 0) {
      return new Context(
          epoch.epoch(),
          epoch.messenger(),
          epoch.timers().child(),
          epoch.random(),
          uplink,
          drops,
          epoch.inspector());
    }
    Epoch own = epoch.epoch().ofRendition(rendition);
    return links.isOpen(own.tag()) ? null : open(own, role);
  }

  void close(Context context, int rendition) {
    int tag = context.epoch().tag();
    context.timers().close();
    if (rendition == 0) {
      links.mute(tag, FIRST_TREE_MESSAGE, LAST_REPAIR_MESSAGE);
    } else {
      links.close(tag);
    }
    Carrier carrier = carriers.remove(tag);
    if (carrier != null) {
      carrier.forest().close();
    }
  }

  /** Ends an epoch, whose renditions have been closed. */
  void close(Context epoch) {
    epoch.timers().close();
    links.close(epoch.epoch().tag());
  }
}
