package org.coppice.overlay.tree;

import java.util.Arrays;
import java.util.function.Supplier;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** Where this node stands on the trees: its color, its parents, and what it can afford. */
final class Position {
  static final int MAX_SLOTS = 1024;
  private static final int MAX_SPARE_SLOTS = 32;
  static final int NO_COLOR = -1;

  /** Reports, beats and IPv6's longer headers, for each child. */
  private static final long CHILD_OVERHEAD = 3_000;

  /** This node's own reports, and its gossip. */
  private static final long OWN_OVERHEAD = 24_000;

  private static final long PULSE_NS = Nanos.millis(250);
  private static final long FED_NS = Nanos.millis(600);

  final Context context;
  final Role role;
  final Uplink.Share share;
  private final @Nullable Parent[] parents;
  private final int[] pulses;
  private final long[] pulsesNs;
  private final Supplier<Reachability> reachability;
  private Rates rates;
  private int newest;
  private long newestNs = Nanos.LONG_AGO;
  int color = NO_COLOR;

  /** It is handing its children over, to change color or to leave. */
  boolean isDraining;

  /** Only gossip brings it the stream, so what it forwarded would come late to all below it. */
  boolean livesOnGossip;

  /** Parents replaced and colors changed. */
  long moves;

  /** When its answers to joiners last had to queue. */
  long busyNs = Nanos.LONG_AGO;

  Position(Context context, Role role, Rates rates, Supplier<Reachability> reachability) {
    this.reachability = reachability;
    this.context = context;
    this.role = role;
    this.rates = rates;
    share = context.uplink().newShare();
    parents = new Parent[context.layout().trees()];
    pulses = new int[parents.length];
    pulsesNs = new long[parents.length];
    Arrays.fill(pulses, context.epoch().firstBlock() - 1);
  }

  boolean isRoot() {
    return role.isRoot();
  }

  boolean isOpen() {
    return reachability.get() == Reachability.OPEN;
  }

  /** Behind a symmetric NAT it reaches open nodes only, and nobody reaches it. */
  boolean isWalledIn() {
    return reachability.get() == Reachability.SYMMETRIC_NAT;
  }

  /** Whether it takes children on the tree. */
  boolean serves(int tree) {
    return !isDraining && (isRoot() || tree == color);
  }

  void onNewest(int block, Rates stated) {
    newest = block;
    newestNs = context.nowNs();
    rates = stated;
  }

  Rates rates() {
    return rates;
  }

  /** When a new block was last heard of, by any way. */
  long newestNs() {
    return newestNs;
  }

  /** If not, it may be cut off, and peers that are silent may not be dead. */
  boolean hearsStream() {
    return context.nowNs() - newestNs < FED_NS;
  }

  /** Whether it has a stream to give, or has only just got the parent who will bring one. */
  boolean isFed(int tree) {
    Parent parent = parents[tree];
    return context.nowNs() - Math.max(newestNs, parent == null ? Nanos.LONG_AGO : parent.sinceNs)
        < FED_NS;
  }

  /** The bit/s that one child on the tree costs. */
  long cost(int tree) {
    return rates.of(context.layout(), tree) + CHILD_OVERHEAD;
  }

  long budget() {
    return share.budget() - OWN_OVERHEAD;
  }

  /** How many children it could feed on the tree if that were all that it did. */
  int slots(int tree) {
    return (int) Math.max(0, Math.min(maxSlots(tree), budget() / cost(tree)));
  }

  /** Digests are so cheap that a few nodes could feed everyone, and be missed by everyone. */
  int maxSlots(int tree) {
    return isRoot() || context.layout().carriesData(tree) ? MAX_SLOTS : MAX_SPARE_SLOTS;
  }

  /** The parent, even one that has gone silent. */
  @Nullable Parent parent(int tree) {
    return parents[tree];
  }

  @Nullable Parent liveParent(int tree) {
    Parent parent = parents[tree];
    return parent == null || parent.isLost ? null : parent;
  }

  /** How many parents have failed, and are not yet replaced. */
  int lostParents() {
    int lost = 0;
    for (Parent parent : parents) {
      lost += parent != null && parent.isLost ? 1 : 0;
    }
    return lost;
  }

  void setParent(int tree, @Nullable Parent parent) {
    parents[tree] = parent;
  }

  int depth(int tree) {
    Parent parent = parents[tree];
    return isRoot() ? 0 : parent == null ? 255 : Math.min(255, parent.lineage().depth() + 1);
  }

  /** A root counts as far from everyone, since a relay is always the better parent. */
  int closeness(Contact other) {
    return isRoot() ? Place.ABROAD : context.self().place().closeness(other.place());
  }

  /**
   * Pulses keep the trees free of cycles. A node's pulse comes from its parent alone and never
   * falls while it has children, so none of its descendants has a higher one. It therefore moves
   * only to a node whose pulse is higher than its own.
   */
  int pulse(int tree) {
    return isRoot() ? newest : pulses[tree];
  }

  void setPulse(int tree, int pulse) {
    pulses[tree] = pulse;
    pulsesNs[tree] = context.nowNs();
  }

  /**
   * Whether the way from the root is broken somewhere above, as a pulse that stands still shows.
   */
  boolean isCutOff(int tree) {
    return !isRoot() && (liveParent(tree) == null || context.nowNs() - pulsesNs[tree] > PULSE_NS);
  }
}
