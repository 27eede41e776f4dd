package org.coppice.overlay.tree;

import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Smoothed;
import org.coppice.overlay.time.Timings;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** The node that feeds this one on a tree, and how well it does so. */
final class Parent {
  private static final int JUDGED_ENOUGH = 20;

  final long sinceNs;

  /** It has another color, so this node is a leaf on the tree. */
  final boolean isLoan;

  /** Who named it to this node, and so is likely to be its own parent. */
  final @Nullable Contact referrer;

  private final Smoothed quality = new Smoothed(0.06, 1);
  private Contact peer;
  private Lineage lineage;
  private int lineageChecksum;
  private int judged;
  private long silentNs;
  private long unservedNs;
  private boolean isLost;
  private int climbs;
  private long askedToMoveNs = Nanos.LONG_AGO;

  Parent(Contact peer, @Nullable Contact referrer, Lineage lineage, boolean isLoan, long nowNs) {
    this.isLoan = isLoan;
    this.peer = peer;
    this.referrer = referrer;
    this.lineage = lineage;
    lineageChecksum = lineage.checksum();
    sinceNs = nowNs;
    quality.add(1);
  }

  /** The same parent after a restart of the source, which it has {@code graceNs} to hear of. */
  Parent inNextEpoch(long nowNs, long graceNs) {
    Parent next = new Parent(peer, referrer, lineage, isLoan, nowNs);
    next.silentNs = -graceNs;
    return next;
  }

  Contact peer() {
    return peer;
  }

  boolean is(Contact other) {
    return peer.id().equals(other.id());
  }

  Lineage lineage() {
    return lineage;
  }

  int lineageChecksum() {
    return lineageChecksum;
  }

  boolean isRoot() {
    return lineage.depth() == 0;
  }

  int closeness(Contact self) {
    return isRoot() ? Place.ABROAD : self.place().closeness(peer.place());
  }

  /** It has failed, and a search for another is on. It stays the parent in case it comes back. */
  boolean isLost() {
    return isLost;
  }

  void setLost(boolean lost) {
    isLost = lost;
  }

  /** Silence is counted in ticks that ran, so that a stall of this process condemns nobody. */
  void onTick(long tickNs) {
    silentNs += tickNs;
    unservedNs += tickNs;
  }

  /** Something came down its tree; {@code isService} if it is what the tree is for. */
  void onStream(boolean isService) {
    silentNs = 0;
    unservedNs = isService ? 0 : unservedNs;
  }

  void onBeat(Contact from, @Nullable Lineage told) {
    peer = from;
    silentNs = 0;
    if (told != null) {
      lineage = told;
      lineageChecksum = told.checksum();
    }
  }

  void onAskedToMove(long nowNs) {
    askedToMoveNs = nowNs;
  }

  long askedToMoveNs() {
    return askedToMoveNs;
  }

  long silentNs() {
    return silentNs;
  }

  long unservedNs() {
    return unservedNs;
  }

  /** Counts a look for a slot far above it, unless there have been {@code most}. */
  boolean takeClimb(int most) {
    boolean isLeft = climbs < most;
    climbs += isLeft ? 1 : 0;
    return isLeft;
  }

  void onJudged(double share, long noticedNs) {
    // Blocks that were under way when it became the parent are not its to bring.
    if (noticedNs > sinceNs + 2 * Timings.HEARTBEAT_NS) {
      quality.add(share);
      judged++;
    }
  }

  /** The recent share of its tree's fragments that it brought in time. */
  double quality() {
    return quality.mean();
  }

  boolean isJudged() {
    return judged >= JUDGED_ENOUGH;
  }
}
