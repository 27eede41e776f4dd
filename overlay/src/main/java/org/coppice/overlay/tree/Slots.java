package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** The slots that this node has granted, what they cost, and what lies below them. */
final class Slots {
  /** Digests may not crowd data out of a root's upload. */
  private static final double ROOT_SHARE_FOR_SPARE = 0.15;

  /**
   * A root feeds further countries up to this much of its budget; the rest is for joins and
   * orphans.
   */
  private static final double ROOT_SHARE_FOR_COUNTRIES = 0.6;

  private final Position position;
  private final Context context;
  private final List<List<Slot>> byTree = new ArrayList<>();
  private final List<List<Address>> addresses = new ArrayList<>();

  /** Slots kept for nodes that this one displaced. */
  private final Recent<NodeId, Boolean> reserved;

  private int version;
  private long crowdNs = Nanos.LONG_AGO;

  Slots(Position position) {
    this.position = position;
    context = position.context;
    reserved = new Recent<>(context.timers(), 4, position.timings.moveNs());
    for (int tree = 0; tree < context.layout().trees(); tree++) {
      byTree.add(new ArrayList<>(0));
      addresses.add(List.of());
    }
  }

  List<Slot> on(int tree) {
    return byTree.get(tree);
  }

  List<Slot> all() {
    List<Slot> all = new ArrayList<>();
    byTree.forEach(all::addAll);
    return all;
  }

  boolean isEmpty() {
    return load() == 0;
  }

  @Nullable Slot find(int tree, NodeId id) {
    for (Slot child : on(tree)) {
      if (child.is(id)) {
        return child;
      }
    }
    return null;
  }

  /** Those with the largest subtrees first, since their delay is passed on to most. */
  List<Address> addressesOn(int tree) {
    return addresses.get(tree);
  }

  /** Goes up whenever anything below this node changes. */
  int version() {
    return version;
  }

  void add(Slot child) {
    reserved.remove(child.peer().id());
    on(child.tree).add(child);
    onChange(child.tree);
  }

  void remove(Slot child) {
    Slot displaced = child.displaces();
    if (displaced != null) {
      displaced.stay();
    }
    on(child.tree).remove(child);
    onChange(child.tree);
  }

  void onChange(int tree) {
    version++;
    addresses.set(
        tree,
        on(tree).stream()
            .filter(child -> child.state() != Slot.State.PAUSED)
            .sorted(Comparator.comparingInt(child -> -child.summary().size()))
            .map(child -> child.peer().address())
            .toList());
    claimShare();
  }

  void claimShare() {
    position.budget.claim(load());
  }

  /** Answers to joiners have had to queue: for a while a root keeps its spare upload for them. */
  void onCrowd() {
    crowdNs = context.nowNs();
  }

  void reserve(NodeId id) {
    reserved.put(id, true);
  }

  boolean isReservedFor(NodeId id) {
    return reserved.contains(id);
  }

  /** The bit/s that the children take. */
  long load() {
    long load = 0;
    for (int tree = 0; tree < byTree.size(); tree++) {
      load += on(tree).size() * position.budget.cost(tree);
    }
    return load;
  }

  int free(int tree) {
    long left = position.budget.ample() - load();
    int taken = on(tree).size();
    if (position.isRoot()) {
      // A root feeds every tree at least once, whatever its upload.
      for (int other = 0; other < byTree.size(); other++) {
        left -= other != tree && on(other).isEmpty() ? position.budget.cost(other) : 0;
      }
      if (!context.layout().carriesData(tree)) {
        left =
            Math.min(
                position.budget.ceiling() - load(),
                (long) (ROOT_SHARE_FOR_SPARE * position.budget.ample())
                    - taken * position.budget.cost(tree));
      }
      if (context.nowNs() - crowdNs < 2 * position.timings.reportNs()) {
        left = Math.min(left, (countriesPerTree() - taken) * position.budget.cost(tree));
      }
      left = taken == 0 ? Math.max(left, position.budget.cost(tree)) : left;
    }
    return (int)
        Math.max(
            0,
            Math.min(position.budget.maxSlots(tree) - taken, left / position.budget.cost(tree))
                - reserved.size());
  }

  /** How many heads a root feeds itself on each tree. Further countries hang below those. */
  int countriesPerTree() {
    double copies = (double) position.budget.slots(0) / context.layout().dataTrees();
    return (int) Math.max(1, Math.max(Math.min(2, copies), ROOT_SHARE_FOR_COUNTRIES * copies));
  }

  /** Whether one more fits for the moment that a make-before-break move takes. */
  boolean canOverbook(int tree) {
    return load() + position.budget.cost(tree) <= position.budget.ceiling()
        && on(tree).size() < position.budget.maxSlots(tree) * 5 / 4;
  }

  /** The free slots in the children's subtrees. */
  int roomBelow(int tree) {
    long room = 0;
    for (Slot child : on(tree)) {
      room += child.takesJoiners(context.nowNs()) ? child.summary().room() : 0;
    }
    return (int) Math.min(Summary.MAX_COUNT, room);
  }

  Summary summary(int tree) {
    int width =
        position.serves(tree)
            ? Math.max(position.budget.slots(tree), Math.min(1, on(tree).size()))
            : 0;
    if (width == 0) {
      return Summary.LEAF;
    }
    int free = free(tree);
    long localRoom = free;
    int nearest = free > 0 ? 0 : 255;
    boolean isOpen = free > 0 && position.isOpen();
    Contact openBelow = null;
    for (Slot child : on(tree)) {
      if (child.takesJoiners(context.nowNs()) && child.summary().room() > 0) {
        localRoom +=
            position.closeness(child.peer()) == Place.SAME_AS ? child.summary().localRoom() : 0;
        nearest = Math.min(nearest, child.summary().nearest() + 1);
        openBelow = isOpen || openBelow != null ? openBelow : child.open(context.nowNs());
      }
    }
    return new Summary(
        width,
        bounded(1L + fed(tree)),
        bounded((long) free + roomBelow(tree)),
        bounded(localRoom),
        nearest,
        isOpen,
        openBelow);
  }

  /** The players and relays below this node on the tree. */
  int fed(int tree) {
    long size = 0;
    for (Slot child : on(tree)) {
      size += child.isConfirmed() ? child.summary().size() - (child.isMirror ? 1 : 0) : 0;
    }
    return bounded(size);
  }

  private static int bounded(long count) {
    return (int) Math.max(0, Math.min(Summary.MAX_COUNT, count));
  }
}
