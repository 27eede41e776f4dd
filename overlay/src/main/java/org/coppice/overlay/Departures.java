package org.coppice.overlay;

import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.stream.Fragment;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.tree.Prospects;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/**
 * The renditions that this node has just left. A parent whose Accept was lost, or was still on its
 * way, would go on sending for seconds, and so fill the very line that was to be relieved.
 */
final class Departures {
  private static final int MOST_RENDITIONS = 8;
  private static final int MOST_SLOTS = 128;

  private record Left(Layout layout, Prospects trees) {}

  private record Slot(int tag, NodeId parent, int tree) {}

  private final Recent<Integer, Left> left;
  private final Recent<Slot, Boolean> refused;

  Departures(Timers timers) {
    left = new Recent<>(timers, MOST_RENDITIONS, Nanos.seconds(4));
    refused = new Recent<>(timers, MOST_SLOTS, Nanos.millis(300));
  }

  void add(Context context, Prospects trees) {
    left.put(context.epoch().tag(), new Left(context.layout(), trees));
  }

  /** Takes a stream datagram that this node has no use for, and gives its slot back. */
  void onStray(Contact from, byte[] datagram) {
    int tag = Fragment.tag(datagram);
    Left lane = left.get(tag);
    int tree = lane == null ? -1 : Fragment.treeOf(datagram, lane.layout());
    if (lane != null && tree >= 0 && !refused.contains(new Slot(tag, from.id(), tree))) {
      refused.put(new Slot(tag, from.id(), tree), true);
      lane.trees().giveBack(from, tree);
    }
  }
}
