package org.coppice.overlay.tree;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** Where this node stands on the trees, for all the parts to read: its color and its parents. */
final class Position {
  static final int NO_DEPTH = 255;

  final Context context;
  final Role role;
  final Budget budget;
  final TreeTimings timings;

  private final Color color;
  private final List<Upstream> upstreams;
  private final Supplier<Reachability> reachability;
  private int newest;
  private long newestNs = Nanos.LONG_AGO;

  Position(
      Context context,
      Role role,
      Budget budget,
      Color color,
      List<Upstream> upstreams,
      Supplier<Reachability> reachability) {
    this.context = context;
    this.role = role;
    this.budget = budget;
    this.color = color;
    this.upstreams = upstreams;
    this.reachability = reachability;
    timings = context.timings().tree();
  }

  boolean isRoot() {
    return role.isRoot();
  }

  Reachability reach() {
    return isOpen() || isWalledIn() ? reachability.get() : Reachability.NAT;
  }

  boolean isOpen() {
    return reachability.get() == Reachability.OPEN;
  }

  /** Behind a symmetric NAT it reaches open nodes only, and nobody else reaches it. */
  boolean isWalledIn() {
    return reachability.get() == Reachability.SYMMETRIC_NAT;
  }

  int color() {
    return color.tree();
  }

  boolean isDraining() {
    return color.state() == Color.State.DRAINING;
  }

  boolean isColor(int tree) {
    return tree == color.tree();
  }

  /** Whether it takes children on the tree, or will once it has a proper parent there. */
  boolean hasColor(int tree) {
    return !isDraining() && (isRoot() || isColor(tree));
  }

  boolean serves(int tree) {
    return hasColor(tree) && !borrows(tree);
  }

  boolean borrows(int tree) {
    Parent parent = parent(tree);
    return parent != null && parent.isLoan;
  }

  /**
   * Whether the tree comes from a parent of its color, and is flowing. A node that must move does
   * not lend, since with a borrower it could not borrow itself.
   */
  boolean canLend(int tree) {
    Parent parent = liveParent(tree);
    return !hasColor(tree)
        && !isDraining()
        && parent != null
        && !parent.isLoan
        && context.nowNs() - parent.askedToMoveNs() > timings.moveNs()
        && parent.silentNs() < timings.quietNs()
        && parent.unservedNs() < timings.unfedNs();
  }

  /** A lender that has lost its parent rebuilds the tree from the others while it finds another. */
  boolean keepsLoans(int tree) {
    Parent parent = parent(tree);
    return parent != null && !parent.isLoan && parent.unservedNs() < timings.moveNs();
  }

  void onNewest(int block) {
    newest = block;
    newestNs = context.nowNs();
  }

  /** When a new block was last heard of, by any way. */
  long newestNs() {
    return newestNs;
  }

  /** If not, it may be cut off, and peers that are silent may not be dead. */
  boolean hearsStream() {
    return context.nowNs() - newestNs < timings.unfedNs();
  }

  /** Whether it has a stream to give, or has only just got the parent who will bring one. */
  boolean isFed(int tree) {
    Parent parent = parent(tree);
    return parent == null
        ? isRoot() && hearsStream()
        : hearsStream() || context.nowNs() - parent.sinceNs < timings.unfedNs();
  }

  /** The parent, even one that has gone silent. */
  @Nullable Parent parent(int tree) {
    return upstreams.get(tree).parent();
  }

  @Nullable Parent liveParent(int tree) {
    Parent parent = parent(tree);
    return parent == null || parent.isLost() ? null : parent;
  }

  int dataParents() {
    int count = 0;
    for (int tree = 0; tree < context.layout().dataTrees(); tree++) {
      count += liveParent(tree) == null ? 0 : 1;
    }
    return count;
  }

  /**
   * The median quality of the data parents other than {@code except}, or its own if it is alone.
   */
  double typicalQuality(@Nullable Parent except) {
    double[] others = new double[context.layout().dataTrees()];
    int count = 0;
    for (int tree = 0; tree < others.length; tree++) {
      Parent parent = liveParent(tree);
      if (parent != null && parent != except) {
        others[count++] = parent.quality();
      }
    }
    Arrays.sort(others, 0, count);
    return count > 0 ? others[count / 2] : except == null ? 1 : except.quality();
  }

  /** How many parents have failed, and are not yet replaced. */
  int lostParents() {
    int lost = 0;
    for (Upstream upstream : upstreams) {
      Parent parent = upstream.parent();
      lost += parent != null && parent.isLost() ? 1 : 0;
    }
    return lost;
  }

  int depth(int tree) {
    Parent parent = parent(tree);
    return isRoot()
        ? 0
        : parent == null ? NO_DEPTH : Math.min(NO_DEPTH - 1, parent.lineage().depth() + 1);
  }

  /** A root counts as far from everyone, since a relay is always the better parent. */
  int closeness(Contact other) {
    return isRoot() ? Place.ABROAD : context.self().place().closeness(other.place());
  }

  int pulse(int tree) {
    return isRoot() ? newest : upstreams.get(tree).pulse();
  }

  /** Whether the way from the root is broken above, as a pulse that stands still shows. */
  boolean isCutOff(int tree) {
    return !isRoot()
        && (liveParent(tree) == null
            || context.nowNs() - upstreams.get(tree).pulseNs() > timings.cutOffNs());
  }
}
