package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;

/** What this node tells its children of the tree above them. */
final class Ancestry {
  private final Position position;
  private final Slots slots;
  private final Room room;
  private final Context context;

  Ancestry(Position position, Slots slots, Room room) {
    this.position = position;
    this.slots = slots;
    this.room = room;
    context = position.context;
  }

  /** Pages are left out here, and not blanked on the way, so that the checksums agree. */
  Lineage lineageFor(Slot child) {
    Lineage whole = wholeLineageFor(child);
    return context.messenger().knowsPages(child.peer().id()) ? whole : whole.withoutPages();
  }

  private Lineage wholeLineageFor(Slot child) {
    int tree = child.tree;
    Summary own = room.summary(tree);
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
  private long delayNs(Parent parent) {
    return parent.lineage().delayNs() + context.messenger().rttNs(parent.peer().id()) / 2;
  }

  private int weakest(int tree) {
    int weakest = room.free(tree) > 0 ? Lineage.FREE_SLOT : Budget.MAX_SLOTS;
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
    for (Slot sibling : slots.forwarders(child.tree)) {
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
