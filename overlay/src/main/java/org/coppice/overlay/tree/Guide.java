package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;

/** What this node tells others about its part of a tree: its lineage, and where there is room. */
final class Guide {
  private static final int MAX_CANDIDATES = 3;

  private final Position position;
  private final Slots slots;
  private final Context context;

  Guide(Position position, Slots slots) {
    this.position = position;
    this.slots = slots;
    context = position.context;
  }

  /**
   * Slots whose subtrees can take the joiner: the nearest in place first, then the one with the
   * shallowest free slot. A joiner that forwards needs no free slot, since it can take a leaf's.
   */
  List<Slot> below(Contact joiner, int tree, boolean forwards, int want) {
    record Option(Slot child, int closeness, int nearest, double draw) {}
    List<Option> options = new ArrayList<>();
    for (Slot child : slots.on(tree)) {
      Summary summary = child.summary();
      int closeness = child.peer().place().closeness(joiner.place());
      if (closeness == Place.SAME_AS && summary.localRoom() == 0 && !forwards) {
        closeness = Place.SAME_COUNTRY;
      }
      if (child.takesJoiners(context.nowNs())
          && !child.is(joiner.id())
          && closeness >= want
          && (summary.room() > 0 || (forwards && summary.size() > 1))
          && child.peer().address().isReachableFrom(joiner.address())) {
        options.add(
            new Option(
                child,
                closeness,
                summary.nearest(),
                -summary.room() * context.random().nextDouble()));
      }
    }
    options.sort(
        Comparator.comparingInt((Option option) -> -option.closeness())
            .thenComparingInt(Option::nearest)
            .thenComparingDouble(Option::draw));
    return options.stream()
        .limit(position.isRoot() ? MAX_CANDIDATES - 1 : MAX_CANDIDATES)
        .map(Option::child)
        .toList();
  }

  /** Slots in the joiner's AS whose subtrees have a free slot above this depth. */
  List<Slot> above(Contact joiner, int tree, int depth) {
    return below(joiner, tree, false, Place.SAME_AS).stream()
        .filter(child -> position.depth(tree) + 2 + child.summary().nearest() < depth)
        .toList();
  }

  /** Counts the joiner against the first, so that a crowd spreads out. */
  List<Contact> sendTo(List<Slot> candidates) {
    if (!candidates.isEmpty()) {
      candidates.get(0).onReferral();
    }
    return candidates.stream().map(child -> child.peer()).toList();
  }

  /** Nodes below this one that have a slot and no NAT, the nearest to the joiner first. */
  List<Contact> open(Contact joiner, int tree) {
    List<Contact> open = new ArrayList<>();
    for (Slot child : slots.on(tree)) {
      Contact contact = child.open(context.nowNs());
      if (contact != null
          && !child.is(joiner.id())
          && contact.address().isReachableFrom(joiner.address())) {
        open.add(context.random().nextInt(open.size() + 1), contact);
      }
    }
    return open.stream()
        .sorted(Comparator.comparingInt(contact -> -contact.place().closeness(joiner.place())))
        .limit(MAX_CANDIDATES)
        .toList();
  }

  /** Where a child can go below this node. */
  List<Contact> onward(Slot child) {
    List<Contact> open = child.neededOpen ? open(child.peer(), child.tree) : List.of();
    return open.isEmpty()
        ? sendTo(below(child.peer(), child.tree, child.summary().width() > 0, Place.ABROAD))
        : open;
  }

  /** Where a child can go if this node cannot keep it. */
  List<Contact> elsewhere(Slot child) {
    List<Contact> candidates = new ArrayList<>();
    if (position.serves(child.tree)) {
      candidates.addAll(onward(child));
    }
    Parent parent = position.liveParent(child.tree);
    if (parent != null) {
      candidates.add(parent.peer());
    }
    return candidates;
  }

  Lineage lineage(Slot child) {
    int tree = child.tree;
    Summary own = slots.summary(tree);
    Parent parent = position.parent(tree);
    List<Integer> path = new ArrayList<>(List.of(Lineage.markOf(context.self().id())));
    long delayNs =
        parent == null
            ? 0
            : Math.min(Nanos.seconds(10), delayNs(parent) / Nanos.millis(5) * Nanos.millis(5));
    if (position.isRoot() || parent == null) {
      // At a root, the only slot that a grandchild can rise to is its own parent's.
      int weakest = position.isRoot() ? child.summary().width() : Budget.MAX_SLOTS;
      return new Lineage(
          position.depth(tree),
          delayNs,
          path,
          own.width(),
          0,
          0,
          weakest,
          Budget.MAX_SLOTS,
          null,
          null,
          null,
          spares(child, List.of()));
    }
    Lineage above = parent.lineage();
    above.path().stream().limit(Lineage.MAX_PATH - 1).forEach(path::add);
    int closeness = parent.closeness(context.self());
    return new Lineage(
        position.depth(tree),
        delayNs,
        path,
        own.width(),
        coarse(own.room()),
        closeness == Place.SAME_AS ? above.asRoom() : coarse(own.localRoom()),
        weakest(tree),
        above.weakest(),
        parent.peer(),
        closeness == Place.SAME_AS
            ? Objects.requireNonNullElse(above.asHead(), parent.peer())
            : null,
        closeness >= Place.SAME_COUNTRY
            ? Objects.requireNonNullElse(above.countryHead(), parent.peer())
            : null,
        spares(child, above.spares()));
  }

  /** From the source along the fastest tree, or {@link Nanos#NEVER} with no parent. */
  long leastDelayNs() {
    long leastNs = Nanos.NEVER;
    for (int tree = 0; tree < context.layout().trees(); tree++) {
      Parent parent = position.liveParent(tree);
      leastNs = parent == null ? leastNs : Math.min(leastNs, delayNs(parent));
    }
    return leastNs;
  }

  /** From the source to this node, through the parent. */
  long delayNs(Parent parent) {
    return parent.lineage().delayNs() + context.messenger().rttNs(parent.peer().id()) / 2;
  }

  private int weakest(int tree) {
    int weakest = slots.free(tree) > 0 ? Lineage.FREE_SLOT : Budget.MAX_SLOTS;
    for (Slot child : slots.on(tree)) {
      weakest = Math.min(weakest, child.width(context.nowNs()));
    }
    return weakest;
  }

  /**
   * A sibling lives on after this node, rebuilding its color from the other trees; an uncle never
   * notices.
   */
  private List<Contact> spares(Slot child, List<Contact> above) {
    Contact best = null;
    long bestScore = -1;
    for (Slot sibling : slots.on(child.tree)) {
      if (sibling != child
          && sibling.takesJoiners(context.nowNs())
          && sibling.summary().room() > 0) {
        Contact spare = Objects.requireNonNullElse(sibling.open(context.nowNs()), sibling.peer());
        // A fixed draw for each pair spreads the orphans, and keeps the lineage steady.
        long score =
            (long) spare.place().closeness(child.peer().place()) << 32
                | Integer.toUnsignedLong(
                    Lineage.markOf(sibling.peer().id()) ^ Lineage.markOf(child.peer().id()));
        if (score > bestScore) {
          best = spare;
          bestScore = score;
        }
      }
    }
    return Stream.concat(Stream.ofNullable(best), above.stream())
        .limit(Lineage.MAX_SPARES)
        .toList();
  }

  /** A large count is rounded down to three bits, so that the lineage changes seldom. */
  private static int coarse(int count) {
    return count <= 32 ? count : count & -(Integer.highestOneBit(count) >> 2);
  }
}
