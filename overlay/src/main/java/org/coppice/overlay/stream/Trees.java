package org.coppice.overlay.stream;

import java.util.List;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/** What the stream needs from the trees, and what it tells them. */
public interface Trees {
  /** Where to forward on a tree: those who forward further first. */
  List<Address> childrenOn(int tree);

  /**
   * Those of {@link #childrenOn} who get the digests on this tree. The others have them from other
   * trees, and get only those of empty blocks here, as a sign of life.
   */
  default List<Address> digestChildrenOn(int tree) {
    return childrenOn(tree);
  }

  /** How many of the first of {@link #childrenOn} have children of their own on the tree. */
  default int forwardersOn(int tree) {
    return childrenOn(tree).size();
  }

  /** The newest block number that has come down this tree from the root without a break. */
  int pulse(int tree);

  /** The one-way delay from the source along the fastest tree. */
  long pathDelayNs();

  /** How many nodes below this root are on at least this many data trees, as far as counts tell. */
  int fedOn(int trees);

  boolean isParent(NodeId peer);

  /**
   * A timely digest came on a tree.
   *
   * @param isAll it is all that the tree carries of its block
   */
  void onDigest(Contact from, int tree, int pulse, boolean isAll);

  /** A timely fragment came on its tree. */
  void onFragment(Contact from, int tree);

  /** A fragment came on its tree that cannot be checked yet, since its digest has not come. */
  default void onEarlyFragment(Contact from, int tree) {}

  /** By a block's deadline, a data tree had brought this share of its fragments. */
  void onJudged(int tree, double share, long noticedNs);

  /** A block newer than any before has been signed or checked. */
  void onNewest(int block, Rates rates);
}
