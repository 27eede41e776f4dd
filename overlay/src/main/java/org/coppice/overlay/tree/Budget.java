package org.coppice.overlay.tree;

import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.stream.Rates;

/** What this node can afford, at the rates that the source states. */
final class Budget {
  static final int MAX_SLOTS = 1024;
  private static final int MAX_SPARE_SLOTS = 32;

  /** Each child costs a page a connection, and its parents and searches need some too. */
  static final int MAX_SLOTS_OF_A_PAGE = 20;

  /** Reports, beats and IPv6's longer headers, for each child. */
  private static final long CHILD_OVERHEAD = 3_000;

  /** This node's own reports, and its gossip. */
  private static final long OWN_OVERHEAD = 24_000;

  private final Layout layout;
  private final boolean isRoot;
  private final boolean isPage;
  private final Uplink.Share share;
  private Rates rates;

  Budget(Context context, Role role, Rates rates) {
    this.rates = rates;
    layout = context.layout();
    isRoot = role.isRoot();
    isPage = context.self().isPage();
    share = context.uplink().newShare();
  }

  Rates rates() {
    return rates;
  }

  Uplink.Share share() {
    return share;
  }

  /** What was measured, in an earlier run too, is better than a guess. */
  void onRates(Rates stated) {
    rates = stated.isGuess() && !rates.isGuess() ? rates : stated;
  }

  void resume(Budget old) {
    rates = rates.isGuess() ? old.rates : rates;
  }

  /** The bit/s that one child on the tree costs, with or without the digests. */
  long cost(int tree, boolean takesDigests) {
    long saved = takesDigests || !layout.carriesData(tree) ? 0 : rates.spareTree();
    return Math.max(0, rates.of(layout, tree) - saved) + CHILD_OVERHEAD;
  }

  /** The same for a typical child, who takes two copies of the digests in all. */
  long cost(int tree) {
    long digests = cost(tree, true) - cost(tree, false);
    int copies = Math.min(layout.dataTrees(), layout.spareTrees() > 0 ? 1 : 2);
    return cost(tree, false) + digests * copies / layout.dataTrees();
  }

  /** The upload limit that so many data slots need. */
  long uploadFor(int slots) {
    return Uplink.limitFor(slots * cost(0));
  }

  /** Anyone is taken up to this load. */
  long ample() {
    return share.budget() - OWN_OVERHEAD;
  }

  /** Pressed joiners are taken up to this load. Above it, children are asked to move. */
  long comfort() {
    return share.comfort();
  }

  /** Above this load for long, children are dropped. */
  long sustainable() {
    return share.sustainable();
  }

  /** The load may reach this for the moment that a move takes. */
  long ceiling() {
    return share.ceiling();
  }

  /** How many children it could feed on the tree if that were all that it did. */
  int slots(int tree) {
    return (int) Math.max(0, Math.min(maxSlots(tree), ample() / cost(tree)));
  }

  /** Digests are so cheap that a few nodes could feed everyone, and be missed by everyone. */
  int maxSlots(int tree) {
    if (isPage) {
      return MAX_SLOTS_OF_A_PAGE;
    }
    return isRoot || layout.carriesData(tree) ? MAX_SLOTS : MAX_SPARE_SLOTS;
  }

  /** Tells the node's other channels what this one's children take. */
  void claim(long load) {
    long once = 0;
    for (int tree = 0; tree < layout.trees() && isRoot; tree++) {
      once += cost(tree);
    }
    share.set(load, once);
  }

  void close() {
    share.close();
  }
}
