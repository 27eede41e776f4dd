package org.coppice.overlay.tree;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/** Chooses the child whose slot a joiner should have when none is free. */
final class Displacement {
  private final Position position;
  private final Slots slots;
  private final Context context;

  Displacement(Position position, Slots slots) {
    this.position = position;
    this.slots = slots;
    context = position.context;
  }

  /**
   * Half as wide again: a smaller gain would not pay for the move, and the margin stops flapping.
   */
  static boolean isMuchWider(int width, int other) {
    return width > other && 2 * width >= 3 * other;
  }

  /** A child that seems dead, whose forwarding orphan need not wait for the proof. */
  @Nullable Slot failedChild(Join join) {
    if (!join.forwards() || join.purpose().isByChoice() || !slots.canOverbook(join.tree())) {
      return null;
    }
    return slots.on(join.tree()).stream()
        .filter(
            child ->
                child.isInDoubt() && child.wasEverAccused() && !child.isLeaving(context.nowNs()))
        .findFirst()
        .orElse(null);
  }

  /**
   * The narrowest child that the joiner is much wider than, and can adopt without the two edges
   * together spanning more of the network than before.
   *
   * @param isLastChance there is no room below, so a leaf must make way even at that price
   */
  @Nullable Slot weakerChild(Contact joiner, Join join, boolean isLastChance) {
    if (join.summary().room() == 0) {
      return null;
    }
    int gain = !join.purpose().isByChoice() ? 0 : position.closeness(joiner) - join.want();
    long nowNs = context.nowNs();
    Slot best = null;
    int bestRank = Integer.MAX_VALUE;
    for (Slot child : slots.on(join.tree())) {
      int width = child.width(nowNs);
      int change =
          child.peer().place().closeness(joiner.place()) - position.closeness(child.peer());
      boolean staysNear =
          gain + change >= 0 || (isLastChance && width == 0 && !join.purpose().isByChoice());
      // A root's head for one country makes way only for a wider node of that country.
      boolean keepsCountry = !position.isRoot() || width == 0 || change > 0;
      // A joiner behind a NAT may be unable to adopt such a child, so it is the last to go.
      boolean mayBeStranded = child.neededOpen && !join.summary().isOpen();
      int rank = 8 * width - change + (mayBeStranded ? 6 : 0);
      if (child.isConfirmed()
          && !child.isMirror
          && !child.isLeaving(nowNs)
          && isMuchWider(join.summary().width(), width)
          && staysNear
          && keepsCountry
          && !(mayBeStranded && join.purpose().isByChoice())
          && joiner.address().isReachableFrom(child.peer().address())
          && rank < bestRank) {
        best = child;
        bestRank = rank;
      }
    }
    return best;
  }

  /**
   * The newest leaf of an address or prefix that holds most of the slots. While there is room
   * nobody is limited, which suits a dormitory; when there is none, one network cannot keep it all.
   */
  @Nullable Slot hoarder(Contact joiner, int tree) {
    Slot ofSubscriber = hoarder(joiner, tree, Address::subscriber);
    return ofSubscriber != null ? ofSubscriber : hoarder(joiner, tree, Address::prefix);
  }

  private @Nullable Slot hoarder(Contact joiner, int tree, Function<Address, Address> network) {
    List<Slot> fed = slots.on(tree);
    Map<Address, Integer> counts = new HashMap<>();
    fed.forEach(child -> counts.merge(network.apply(child.peer().address()), 1, Integer::sum));
    int own = counts.getOrDefault(network.apply(joiner.address()), 0);
    for (int i = fed.size() - 1; i >= 0; i--) {
      Slot child = fed.get(i);
      int held = counts.getOrDefault(network.apply(child.peer().address()), 0);
      if (2 * held > fed.size() && held >= own + 3 && child.summary().size() == 1) {
        return child;
      }
    }
    return null;
  }
}
