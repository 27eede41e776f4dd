package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** The slots that this node has granted. Every change to one goes through here. */
final class Slots {
  private final Position position;
  private final Context context;
  private final List<Row> rows = new ArrayList<>();
  private int version;

  /** One tree's slots, and what is worked out from them after a change. */
  private static final class Row {
    final List<Slot> slots = new ArrayList<>(0);
    final Map<NodeId, Slot> byPeer = new HashMap<>();
    @Nullable View view;
  }

  private record View(
      List<Address> addresses,
      List<Address> digestAddresses,
      List<Slot> forwarders,
      int branches,
      int streams,
      int digestTakers,
      int yielders,
      int leavers,
      int fed) {}

  Slots(Position position) {
    this.position = position;
    context = position.context;
    for (int tree = 0; tree < context.layout().trees(); tree++) {
      rows.add(new Row());
    }
  }

  /** Oldest first. */
  List<Slot> on(int tree) {
    return rows.get(tree).slots;
  }

  List<Slot> all() {
    List<Slot> all = new ArrayList<>();
    rows.forEach(row -> all.addAll(row.slots));
    return all;
  }

  boolean isEmpty() {
    return load() == 0;
  }

  @Nullable Slot find(int tree, NodeId id) {
    return rows.get(tree).byPeer.get(id);
  }

  /** The children that have this color. */
  List<Slot> forwarders(int tree) {
    return view(tree).forwarders();
  }

  /** Those with the largest subtrees first, since their delay is passed on to most. */
  List<Address> addressesOn(int tree) {
    return view(tree).addresses();
  }

  List<Address> digestAddressesOn(int tree) {
    return view(tree).digestAddresses();
  }

  /** How many of the first of {@link #addressesOn} feed others on the tree. */
  int branches(int tree) {
    return view(tree).branches();
  }

  /** How many would give their slots up at once. */
  int yielders(int tree) {
    return view(tree).yielders();
  }

  int leavers(int tree) {
    return view(tree).leavers();
  }

  /** The players and relays below this node on the tree. */
  int fed(int tree) {
    return view(tree).fed();
  }

  /** The bit/s that the children take. */
  long load() {
    long load = 0;
    for (int tree = 0; tree < rows.size(); tree++) {
      int count = view(tree).streams();
      if (count > 0) {
        int takers = view(tree).digestTakers();
        load += takers * position.budget.cost(tree, true);
        load += (count - takers) * position.budget.cost(tree, false);
      }
    }
    return load;
  }

  /** Goes up whenever anything changes that others are told of. */
  int version() {
    return version;
  }

  /** Keeps the last epoch's children, but for those of a release that would not keep this node. */
  void resume(Slots old) {
    for (Slot child : old.all()) {
      if (child.isSound() && child.claim().terms().isStated()) {
        Slot kept =
            new Slot(child.claim(), false, child.isLoan, null, position.timings, context.nowNs());
        kept.onReport(child.claim(), context.nowNs());
        add(kept);
      }
    }
  }

  void add(Slot slot) {
    Slot old = find(slot.tree, slot.peer().id());
    if (old != null) {
      remove(old);
    }
    on(slot.tree).add(slot);
    rows.get(slot.tree).byPeer.put(slot.peer().id(), slot);
    onChange(slot);
  }

  void remove(Slot slot) {
    on(slot.tree).remove(slot);
    rows.get(slot.tree).byPeer.remove(slot.peer().id(), slot);
    for (Slot heir : on(slot.tree)) {
      if (heir.state() == Slot.State.QUEUED && heir.adopts() == slot) {
        heir.start();
      }
    }
    onChange(slot);
  }

  void onReport(Slot slot, Claim reported) {
    Slot.State state = slot.state();
    Claim claim = slot.claim();
    slot.onReport(reported, context.nowNs());
    if (slot.state() != state || !claim.equals(reported)) {
      onChange(slot);
    }
  }

  void onProbe(Slot slot) {
    slot.onProbe(context.nowNs());
    onChange(slot);
  }

  void queue(Slot slot) {
    slot.queue();
    onChange(slot);
  }

  void pause(Slot slot) {
    slot.pause();
    onChange(slot);
  }

  void startLeaving(Slot slot) {
    if (slot.isSound()) {
      slot.startLeaving(context.nowNs());
      onChange(slot);
    }
  }

  void stay(Slot slot) {
    slot.stay(context.nowNs());
    onChange(slot);
  }

  void check() {
    context.check(
        "only a loan is on another tree than the node's color",
        () ->
            position.isRoot()
                || all().stream().allMatch(child -> child.isLoan || position.isColor(child.tree)));
    context.check(
        "a borrower is a leaf",
        () -> all().stream().noneMatch(child -> position.borrows(child.tree)));
  }

  private void onChange(Slot slot) {
    version++;
    rows.get(slot.tree).view = null;
  }

  private View view(int tree) {
    Row row = rows.get(tree);
    if (row.view == null) {
      row.view = viewOf(row.slots);
    }
    return row.view;
  }

  private static View viewOf(List<Slot> slots) {
    List<Slot> sorted = new ArrayList<>(slots);
    sorted.removeIf(slot -> slot.state() == Slot.State.QUEUED);
    sorted.sort(Comparator.comparingInt(slot -> -slot.claim().size()));
    List<Address> addresses = new ArrayList<>();
    List<Address> digestAddresses = new ArrayList<>();
    List<Slot> forwarders = new ArrayList<>();
    int branches = 0;
    int takers = 0;
    int yielders = 0;
    int leavers = 0;
    long fed = 0;
    for (Slot slot : sorted) {
      boolean takesDigests = slot.claim().terms().takesDigests();
      if (slot.state() != Slot.State.PAUSED) {
        addresses.add(slot.peer().address());
        branches += slot.claim().isLeaf() ? 0 : 1;
        if (takesDigests) {
          digestAddresses.add(slot.peer().address());
        }
      }
      if (slot.claim().forwards() && !slot.isLoan) {
        forwarders.add(slot);
      }
      takers += takesDigests ? 1 : 0;
      yielders += slot.yields() ? 1 : 0;
      leavers += slot.state() == Slot.State.LEAVING ? 1 : 0;
      fed += slot.state() == Slot.State.OFFERED ? 0 : slot.claim().size() - (slot.isMirror ? 1 : 0);
    }
    return new View(
        addresses,
        digestAddresses,
        forwarders,
        branches,
        sorted.size(),
        takers,
        yielders,
        leavers,
        Summary.bounded(fed));
  }
}
