package org.coppice.overlay.tree;

import org.coppice.overlay.identity.Layout;

/**
 * Chooses the trees on which this node takes the digests. Two copies survive the loss of any tree:
 * the spare tree's, and that of its own color, which carries the pulse. Under loss it takes more.
 */
final class DigestTrees {
  private final Position position;
  private final Slots slots;
  private final Layout layout;

  /** A bit for each data tree. */
  private int chosen = -1;

  DigestTrees(Position position, Slots slots) {
    this.slots = slots;
    this.position = position;
    layout = position.context.layout();
  }

  boolean contains(int tree) {
    return !layout.carriesData(tree) || tree == position.color() || (chosen & 1 << tree) != 0;
  }

  /** Keeps those that it has while they serve, and adds the shallowest. */
  void update() {
    int serving = 0;
    for (int tree = 0; tree < layout.dataTrees(); tree++) {
      serving |= serves(tree) ? 1 << tree : 0;
    }
    int next = position.color() == Color.NO_TREE ? 0 : serving & 1 << position.color();
    int forwarded = 0;
    for (int tree = 0; tree < layout.dataTrees(); tree++) {
      forwarded |= slots.on(tree).isEmpty() ? 0 : serving & 1 << tree;
    }
    // Where it is a leaf its digests wait in the slower queue, and would hold up its borrowers.
    if (forwarded != 0 && (next & forwarded) == 0) {
      next |= 1 << shallowest((forwarded & chosen) != 0 ? forwarded & chosen : forwarded);
    }
    int wanted = Math.min(Integer.bitCount(serving), copies());
    while (Integer.bitCount(next) < wanted) {
      int kept = serving & chosen & ~next;
      next |= 1 << shallowest(kept != 0 ? kept : serving & ~next);
    }
    // With no digest no fragment can be checked, and no parent seems to serve.
    chosen = next == 0 ? -1 : next;
  }

  /** On data trees. A viewer that has had to give up parity gives up the second copy too. */
  private int copies() {
    double quality = position.typicalQuality(null);
    boolean hasSpare = layout.spareTrees() > 0 && serves(layout.dataTrees());
    boolean isShort = position.dataParents() < layout.dataTrees();
    return (hasSpare || isShort ? 1 : 2) + (quality > 0.96 ? 0 : quality > 0.88 ? 1 : 3);
  }

  private boolean serves(int tree) {
    Parent parent = position.liveParent(tree);
    return parent != null && parent.unservedNs() < position.timings.quietNs();
  }

  private int shallowest(int trees) {
    int best = Integer.numberOfTrailingZeros(trees);
    for (int tree = best + 1; tree < layout.dataTrees(); tree++) {
      if ((trees & 1 << tree) != 0 && position.depth(tree) < position.depth(best)) {
        best = tree;
      }
    }
    return best;
  }
}
