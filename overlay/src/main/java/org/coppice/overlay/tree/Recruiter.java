package org.coppice.overlay.tree;

import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.tree.TreeMessage.TakeColor;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/** A root with no room left below it on a tree asks one node at a time to take that color. */
final class Recruiter {
  private final Slots slots;
  private final Room room;
  private final Context context;
  private final Recent<Integer, NodeId> recruits;

  Recruiter(Position position, Slots slots, Room room) {
    this.slots = slots;
    this.room = room;
    context = position.context;
    recruits = new Recent<>(context.timers(), Layout.MAX_TREES, position.timings.moveNs());
  }

  /** {@code offer} is the node's slots if it would take the color, else 0. */
  void onOffer(Contact node, int tree, int offer) {
    if (offer == 0 || recruits.values().contains(node.id())) {
      return;
    }
    int needy = context.layout().carriesData(tree) ? narrowest() : tree;
    if (needy != Color.NO_TREE && isWorthIt(node, needy)) {
      recruits.put(needy, node.id());
      context.messenger().send(node, new TakeColor(needy));
    }
  }

  /** Of the data trees that lack room, the one whose relays have the fewest slots. */
  private int narrowest() {
    int best = Color.NO_TREE;
    for (int tree = 0; tree < context.layout().dataTrees(); tree++) {
      if (lacksRoom(tree) && (best == Color.NO_TREE || fedByRelays(tree) < fedByRelays(best))) {
        best = tree;
      }
    }
    return best;
  }

  private boolean isWorthIt(Contact node, int tree) {
    int headed = Color.NO_TREE;
    for (int other = 0; other < context.layout().dataTrees(); other++) {
      Slot slot = slots.find(other, node.id());
      headed = slot != null && slot.claim().forwards() ? other : headed;
    }
    if (!context.layout().carriesData(tree)) {
      return headed == Color.NO_TREE
          && lacksRoom(tree)
          && room.free(tree) == 0
          && narrowest() == Color.NO_TREE;
    }
    // A head leaves its tree only for one that has none, and only if another head stays.
    return headed == Color.NO_TREE
        || (slots.forwarders(tree).isEmpty()
            && slots.forwarders(headed).stream()
                .anyMatch(
                    head -> !head.is(node.id()) && !recruits.values().contains(head.peer().id())));
  }

  private boolean lacksRoom(int tree) {
    return room.below(tree) == 0 && !recruits.contains(tree);
  }

  private int fedByRelays(int tree) {
    return slots.forwarders(tree).stream().mapToInt(head -> head.summary().size()).sum();
  }
}
