package org.coppice.overlay.tree;

import java.util.Comparator;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.wire.Contact;

/** A node's claim to a slot on one tree, whether it asks for the slot or holds it. */
record Claim(Contact peer, int tree, Summary summary, Terms terms) {
  /**
   * The one order of claims, the weakest first: by what the node stands to lose, then by how many
   * hang on it, and then by how few other parents it can reach.
   */
  static final Comparator<Claim> ORDER =
      Comparator.comparing(Claim::stake)
          .thenComparingInt(claim -> claim.size() + claim.summary.width())
          .thenComparingInt(claim -> claim.isWalledIn() ? 2 : claim.isOpen() ? 0 : 1);

  private static final int BRANCH = 3;

  static Claim of(Contact joiner, Join join) {
    return new Claim(joiner, join.tree(), join.summary(), join.terms());
  }

  Stake stake() {
    return terms.stake();
  }

  /** The nodes that get the tree through this slot. */
  int size() {
    return summary.size() + terms.offer().borrowers();
  }

  boolean isLeaf() {
    return size() == 1;
  }

  /** Whether so many hang on it that a leaf's picture weighs less, even with the cost of a move. */
  boolean isBranch() {
    return stake() == Stake.PICTURE && size() >= BRANCH;
  }

  /** Whether this is its color. */
  boolean forwards() {
    return summary.width() > 0;
  }

  /** Whether it could give the tree to nodes behind NATs, as their parent or lender. */
  boolean passesOn() {
    return !isWalledIn() && (forwards() || !isLeaf() || terms.offer().free() > 0);
  }

  /** Whether it could give the tree to one more such node. */
  boolean hasRoom() {
    return !isWalledIn() && (summary.room() > 0 || terms.offer().free() > 0);
  }

  /** Whether it would feed the child whose slot it takes, as its parent or as a lender. */
  boolean canAdopt() {
    return forwards() || (terms.isPressed() && terms.offer().free() > 0);
  }

  boolean isOpen() {
    return terms.isOpen() || summary.isOpen();
  }

  boolean isWalledIn() {
    return terms.isWalledIn();
  }

  /**
   * Whether a call to the other might succeed. Between two NATs it may still fail. A node that
   * states no terms knows no pages.
   */
  boolean mayReach(Claim other) {
    return !peer.id().equals(other.peer.id())
        && other.peer.address().isReachableFrom(peer.address())
        && !(peer.isPage() && !other.terms.isStated())
        && !(other.peer.isPage() && !terms.isStated())
        && (isOpen() || other.isOpen() || !(isWalledIn() || other.isWalledIn()));
  }

  /** After a joiner has been sent there, so that a crowd is spread before the next report. */
  Claim lessOneSlot() {
    return new Claim(peer, tree, summary.lessOneSlot(), terms);
  }
}
