package org.coppice.overlay.tree;

import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** Finds the child whose claim is weaker than a joiner's, when no slot is free. */
final class Contest {
  private final Position position;
  private final Slots slots;
  private final Room room;
  private final Context context;

  Contest(Position position, Slots slots, Room room) {
    this.position = position;
    this.slots = slots;
    this.room = room;
    context = position.context;
  }

  /**
   * Half as wide again: a smaller gain would not pay for the move, and the margin stops flapping.
   */
  static boolean isMuchWider(int width, int other) {
    return width > other && 2 * width >= 3 * other;
  }

  /** The order of claims among children; of equals, the furthest and then the newest is weakest. */
  static Comparator<Slot> weakestFirst(Position position) {
    return Comparator.comparing(Slot::claim, Claim.ORDER)
        .thenComparingInt(child -> position.closeness(child.peer()))
        .thenComparingLong(child -> -child.acceptedNs);
  }

  /**
   * For a pressed joiner: the child that can leave in the cheapest way, and of those the weakest.
   *
   * @param mayDisturb the joiner has nowhere else to go, so a child that needs its slot may be
   *     moved
   */
  @Nullable Verdict againstWeakest(Claim joiner, boolean mayDisturb) {
    List<Slot> children = slots.all();
    Set<NodeId> yielding = new HashSet<>();
    for (Slot child : children) {
      if (child.state() == Slot.State.LEAVING && context.layout().carriesData(child.tree)) {
        yielding.add(child.peer().id());
      }
    }
    boolean isOnlyWayOut =
        (position.isRoot() || (position.serves(joiner.tree()) && joiner.forwards()))
            && joiner.passesOn()
            && slots.on(joiner.tree()).stream()
                .noneMatch(child -> child.isMirror || child.claim().passesOn());
    children.sort(weakestFirst(position));
    Verdict.Displace best = null;
    for (Slot child : children) {
      boolean yields = child.yields() && !yielding.contains(child.peer().id());
      Verdict.Way way =
          !isAtStake(child, joiner, isOnlyWayOut)
              ? null
              : yields ? Verdict.Way.YIELD : way(child, joiner, mayDisturb, isOnlyWayOut);
      if (way != null && (best == null || way.compareTo(best.way()) < 0)) {
        best = new Verdict.Displace(child, way);
      }
    }
    return best;
  }

  /** Whether the child's slot would do for the joiner. A root keeps a child on every tree. */
  private boolean isAtStake(Slot child, Claim joiner, boolean isOnlyWayOut) {
    return child.state() == Slot.State.ACTIVE
        && context.layout().carriesData(child.tree)
        && !child.isMirror
        && (child.claim().isLeaf() || (isOnlyWayOut && child.tree == joiner.tree()))
        && !child.is(joiner.peer().id())
        && (!position.isRoot() || child.tree == joiner.tree() || slots.on(child.tree).size() > 1);
  }

  /** {@code isOnlyWayOut}: without the joiner, this root's tree would end at its own children. */
  private Verdict.@Nullable Way way(
      Slot child, Claim joiner, boolean mayDisturb, boolean isOnlyWayOut) {
    Claim claim = child.claim();
    boolean isSameTree = child.tree == joiner.tree();
    boolean canAdopt =
        isSameTree
            && position.serves(child.tree)
            && joiner.terms().offer().free() > 0
            && (joiner.forwards() || claim.terms().isStated())
            && claim.mayReach(joiner);
    if (canAdopt && child.mayBeAskedToMove(context.nowNs())) {
      return Verdict.Way.ADOPT;
    }
    if (isOnlyWayOut && (isSameTree || slots.on(joiner.tree()).isEmpty())) {
      return Verdict.Way.EVICT;
    }
    if (!mayDisturb) {
      return null;
    }
    if (outranks(joiner, claim) || (joiner.isBranch() && !claim.isWalledIn())) {
      return Verdict.Way.EVICT;
    }
    if (room.canStepAside(child)
        && (position.isRoot() ? hasSlackBeside(child) : joiner.isWalledIn())) {
      return Verdict.Way.STEP_ASIDE;
    }
    return null;
  }

  /** A root sees its whole audience below it, and so whether a child has anywhere to go. */
  private boolean hasSlackBeside(Slot child) {
    return slots.all().stream()
        .anyMatch(
            other -> !other.is(child.peer().id()) && other.claim().terms().offer().slack() > 0);
  }

  /** One who has no picture to lose makes way for one who has, or who brings upload. */
  private static boolean outranks(Claim joiner, Claim child) {
    return (child.stake() == Stake.WAITING || child.stake() == Stake.NEWCOMER)
        && !child.passesOn()
        && (joiner.stake() == Stake.PICTURE || joiner.hasRoom());
  }

  /**
   * For a forwarder: the narrowest child that it is much wider than, and can adopt without the two
   * edges together spanning more of the network than before.
   *
   * @param isLastChance there is no room below, so a leaf must make way even at that price
   */
  @Nullable Verdict againstNarrower(Claim joiner, Join join, boolean isLastChance) {
    if (joiner.summary().room() == 0) {
      return null;
    }
    boolean isByChoice = join.purpose().isByChoice();
    int gain = isByChoice ? position.closeness(joiner.peer()) - join.want() : 0;
    Slot best = null;
    int bestRank = Integer.MAX_VALUE;
    for (Slot child : slots.on(join.tree())) {
      int width = child.width(context.nowNs());
      int change =
          child.peer().place().closeness(joiner.peer().place()) - position.closeness(child.peer());
      boolean staysNear = gain + change >= 0 || (isLastChance && width == 0 && !isByChoice);
      // A root's head for one country makes way only for a wider node of that country.
      boolean keepsCountry = !position.isRoot() || width == 0 || change > 0;
      int rank = 8 * width - change;
      if (child.mayBeAskedToMove(context.nowNs())
          && isMuchWider(joiner.summary().width(), width)
          && staysNear
          && keepsCountry
          && child.claim().mayReach(joiner)
          && rank < bestRank) {
        best = child;
        bestRank = rank;
      }
    }
    return best == null ? null : new Verdict.Displace(best, Verdict.Way.ADOPT);
  }

  /** For a joiner of this node's AS, which has no room left: a leaf from another AS. */
  @Nullable Verdict againstStranger(Claim joiner) {
    for (Slot child : slots.on(joiner.tree())) {
      if (room.canOverbook(child.tree)
          && room.canStepAside(child)
          && position.closeness(child.peer()) < Place.SAME_AS) {
        return new Verdict.Displace(child, Verdict.Way.STEP_ASIDE);
      }
    }
    return null;
  }

  /**
   * The newest leaf of an address or prefix that holds most of the slots. While there is room
   * nobody is limited, which suits a dormitory; when there is none, one network cannot keep it all.
   */
  @Nullable Verdict againstHoarder(Claim joiner) {
    Slot ofSubscriber = hoarder(joiner, Address::subscriber);
    Slot hoarder = ofSubscriber != null ? ofSubscriber : hoarder(joiner, Address::prefix);
    return hoarder == null ? null : new Verdict.Displace(hoarder, Verdict.Way.EVICT);
  }

  private @Nullable Slot hoarder(Claim joiner, Function<Address, Address> network) {
    List<Slot> fed = slots.on(joiner.tree());
    Map<Address, Integer> counts = new HashMap<>();
    fed.forEach(child -> counts.merge(network.apply(child.peer().address()), 1, Integer::sum));
    int own = counts.getOrDefault(network.apply(joiner.peer().address()), 0);
    for (int i = fed.size() - 1; i >= 0; i--) {
      Slot child = fed.get(i);
      int held = counts.getOrDefault(network.apply(child.peer().address()), 0);
      if (2 * held > fed.size() && held >= own + 3 && child.claim().isLeaf()) {
        return child;
      }
    }
    return null;
  }
}
