package org.coppice.overlay.tree;

import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Smoothed;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/** The node that feeds this one on a tree, and how well it does so. */
final class Parent {
  private static final int JUDGED_ENOUGH = 20;

  final long sinceNs;

  /** Who named it to this node, and so is likely to be its own parent. */
  final @Nullable Contact referrer;

  private final Smoothed quality = new Smoothed(0.06, 1);
  private Lineage lineage;
  private int lineageChecksum;
  private int judged;
  Contact peer;

  /** Counted in ticks that ran, so that a stall of this process does not condemn a parent. */
  long silentNs;

  long unservedNs;

  /** It has failed, and a search for another is on. It stays the parent in case it comes back. */
  boolean isLost;

  /** How often this node has looked for a slot far above it. */
  int climbs;

  Summary reported = Summary.LEAF;
  int offered;
  long reportedNs = Nanos.LONG_AGO;

  Parent(Contact peer, @Nullable Contact referrer, Lineage lineage, long nowNs) {
    this.peer = peer;
    this.referrer = referrer;
    this.lineage = lineage;
    lineageChecksum = lineage.checksum();
    sinceNs = nowNs;
    quality.add(1);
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

  void setLineage(Lineage told) {
    lineage = told;
    lineageChecksum = told.checksum();
  }

  boolean isRoot() {
    return lineage.depth() == 0;
  }

  int closeness(Contact self) {
    return isRoot() ? Place.ABROAD : self.place().closeness(peer.place());
  }

  void onJudged(double share, long noticedNs) {
    // Blocks that were under way when it became the parent are not its to bring.
    if (noticedNs > sinceNs + Nanos.millis(200)) {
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
