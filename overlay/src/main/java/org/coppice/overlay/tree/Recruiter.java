package org.coppice.overlay.tree;

import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.tree.TreeMessage.TakeColor;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/** A root with no room left below it on a tree asks one node at a time to take that color. */
final class Recruiter {
  private final Room room;
  private final Context context;
  private final Recent<Integer, NodeId> recruits;

  Recruiter(Position position, Room room) {
    this.room = room;
    context = position.context;
    recruits = new Recent<>(context.timers(), Layout.MAX_TREES, position.timings.urgentRetryNs());
  }

  /** {@code offer} is the node's slots if it would take the color, else 0. */
  void onOffer(Contact node, int tree, int offer) {
    if (offer > 0
        && (context.layout().carriesData(tree) || room.free(tree) == 0)
        && room.below(tree) == 0
        && !recruits.contains(tree)
        && !recruits.values().contains(node.id())) {
      recruits.put(tree, node.id());
      context.messenger().send(node, new TakeColor(tree));
    }
  }
}
