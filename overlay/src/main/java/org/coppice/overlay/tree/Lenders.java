package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/**
 * The neighbours that this node could borrow a tree from. They are linked, so they answer soon, and
 * one that cannot lend names its own parent on that tree. That spares the roots.
 */
final class Lenders {
  private static final int MOST = 4;

  private record Option(Contact peer, int rank, double draw) {}

  private final Position position;
  private final Slots slots;
  private final Context context;

  /** Those who have lately answered a Join, on any tree. */
  private final Recent<NodeId, Contact> acquaintances;

  Lenders(Position position, Slots slots) {
    this.position = position;
    this.slots = slots;
    context = position.context;
    acquaintances = new Recent<>(context.timers(), 2 * MOST, position.timings.idleRetryNs());
  }

  /** A peer that is no root has referred this node on, or is a root's usher. */
  void meet(Contact from) {
    acquaintances.put(from.id(), from);
  }

  /**
   * Those with idle upload, and for a pressed node the others too. Best is one behind a symmetric
   * NAT, whose upload few can use; then the one that this node has the fewest trees from.
   */
  List<Contact> near(int tree, boolean isPressed) {
    Map<NodeId, Integer> taken = new HashMap<>();
    List<Parent> parents = new ArrayList<>();
    for (int other = 0; other < context.layout().trees(); other++) {
      Parent parent = position.liveParent(other);
      if (parent != null && !parent.isRoot() && parent.silentNs() < position.timings.quietNs()) {
        parents.add(parent);
        taken.merge(parent.peer().id(), 1, Integer::sum);
      }
    }
    List<Option> options = new ArrayList<>();
    for (Parent parent : parents) {
      boolean isIdle = parent.lineage().weakest() == Lineage.FREE_SLOT;
      if (isIdle || isPressed) {
        int rank = taken.getOrDefault(parent.peer().id(), 0) + (isIdle ? 0 : Layout.MAX_TREES);
        options.add(new Option(parent.peer(), rank, context.random().nextDouble()));
      }
    }
    for (Slot child : slots.all()) {
      Terms.Offer offer = child.claim().terms().offer();
      if (child.tree != tree && child.isSound() && (isPressed ? offer.slack() : offer.free()) > 0) {
        int rank =
            taken.getOrDefault(child.peer().id(), 0)
                + (offer.free() > 0 ? 0 : Layout.MAX_TREES)
                - (child.claim().isWalledIn() ? 2 : 0);
        options.add(new Option(child.peer(), rank, context.random().nextDouble()));
      }
    }
    for (Contact peer : isPressed ? acquaintances.values() : List.<Contact>of()) {
      options.add(new Option(peer, 2 * Layout.MAX_TREES, context.random().nextDouble()));
    }
    options.sort(Comparator.comparingInt(Option::rank).thenComparingDouble(Option::draw));
    return options.stream().map(Option::peer).distinct().limit(MOST).toList();
  }
}
