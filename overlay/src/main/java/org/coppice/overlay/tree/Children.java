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
final class Children {
  /** Digests may not crowd data out of a root's upload. */
  private static final double ROOT_SHARE_FOR_SPARE = 0.15;

  /**
   * A root feeds further countries up to this much of its budget; the rest is for joins and
   * orphans.
   */
  private static final double ROOT_SHARE_FOR_COUNTRIES = 0.6;

  /** For this long after joins have queued, a root keeps its spare upload for answering them. */
  private static final long CROWD_NS = Nanos.seconds(2);

  private final Position position;
  private final Context context;
  private final List<List<Child>> byTree = new ArrayList<>();
  private final List<List<Address>> addresses = new ArrayList<>();

  /** Slots kept for nodes that this one displaced. */
  private final Recent<NodeId, Boolean> reserved;

  private int version;

  Children(Position position) {
    this.position = position;
    context = position.context;
    reserved = new Recent<>(context.timers(), 4, Nanos.millis(1500));
    for (int tree = 0; tree < context.layout().trees(); tree++) {
      byTree.add(new ArrayList<>(0));
      addresses.add(List.of());
    }
  }

  List<Child> on(int tree) {
    return byTree.get(tree);
  }

  List<Child> all() {
    List<Child> all = new ArrayList<>();
    byTree.forEach(all::addAll);
    return all;
  }

  boolean isEmpty() {
    return load() == 0;
  }

  @Nullable Child find(int tree, NodeId id) {
    for (Child child : on(tree)) {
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

  void add(Child child) {
    reserved.remove(child.peer.id());
    on(child.tree).add(child);
    onChange(child.tree);
  }

  void remove(Child child) {
    if (child.displaces != null) {
      child.displaces.leavingUntilNs = Nanos.LONG_AGO;
    }
    on(child.tree).remove(child);
    onChange(child.tree);
  }

  void onChange(int tree) {
    version++;
    addresses.set(
        tree,
        on(tree).stream()
            .filter(child -> !child.isPaused)
            .sorted(Comparator.comparingInt(child -> -child.summary.size()))
            .map(child -> child.peer.address())
            .toList());
    claimShare();
  }

  void claimShare() {
    long once = 0;
    for (int tree = 0; tree < byTree.size() && position.isRoot(); tree++) {
      once += position.cost(tree);
    }
    position.share.set(load(), once);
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
      load += on(tree).size() * position.cost(tree);
    }
    return load;
  }

  int free(int tree) {
    long left = position.budget() - load();
    int taken = on(tree).size();
    if (position.isRoot()) {
      // A root feeds every tree at least once, whatever its upload.
      for (int other = 0; other < byTree.size(); other++) {
        left -= other != tree && on(other).isEmpty() ? position.cost(other) : 0;
      }
      if (!context.layout().carriesData(tree)) {
        left =
            Math.min(
                position.share.ceiling() - load(),
                (long) (ROOT_SHARE_FOR_SPARE * position.budget()) - taken * position.cost(tree));
      }
      if (context.nowNs() - position.busyNs < CROWD_NS) {
        left = Math.min(left, (countriesPerTree() - taken) * position.cost(tree));
      }
      left = taken == 0 ? Math.max(left, position.cost(tree)) : left;
    }
    return (int)
        Math.max(
            0,
            Math.min(position.maxSlots(tree) - taken, left / position.cost(tree))
                - reserved.size());
  }

  /** How many heads a root feeds itself on each tree. Further countries hang below those. */
  int countriesPerTree() {
    double copies = (double) position.slots(0) / context.layout().dataTrees();
    return (int) Math.max(1, Math.max(Math.min(2, copies), ROOT_SHARE_FOR_COUNTRIES * copies));
  }

  /** Whether one more fits for the moment that a make-before-break move takes. */
  boolean canOverbook(int tree) {
    return load() + position.cost(tree) <= position.share.ceiling()
        && on(tree).size() < position.maxSlots(tree) * 5 / 4;
  }

  /** The free slots in the children's subtrees. */
  int roomBelow(int tree) {
    long room = 0;
    for (Child child : on(tree)) {
      room += child.takesJoiners(context.nowNs()) ? child.summary.room() : 0;
    }
    return (int) Math.min(Summary.MAX_COUNT, room);
  }

  Summary summary(int tree) {
    int width =
        position.serves(tree) ? Math.max(position.slots(tree), Math.min(1, on(tree).size())) : 0;
    if (width == 0) {
      return Summary.LEAF;
    }
    int free = free(tree);
    long localRoom = free;
    int nearest = free > 0 ? 0 : 255;
    boolean isOpen = free > 0 && position.isOpen();
    Contact openBelow = null;
    for (Child child : on(tree)) {
      if (child.takesJoiners(context.nowNs()) && child.summary.room() > 0) {
        localRoom +=
            position.closeness(child.peer) == Place.SAME_AS ? child.summary.localRoom() : 0;
        nearest = Math.min(nearest, child.summary.nearest() + 1);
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
    for (Child child : on(tree)) {
      size += child.isConfirmed ? child.summary.size() - (child.isMirror ? 1 : 0) : 0;
    }
    return bounded(size);
  }

  private static int bounded(long count) {
    return (int) Math.max(0, Math.min(Summary.MAX_COUNT, count));
  }
}
