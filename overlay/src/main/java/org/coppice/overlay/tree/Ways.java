package org.coppice.overlay.tree;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.tree.TreeMessage.Busy;
import org.coppice.overlay.tree.TreeMessage.Redirect;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/**
 * Where a search can start: at the roots, at the committee, or at this node's neighbours while the
 * roots are busy.
 */
final class Ways {
  private static final int MOST_ROOTS = 16;

  /** Until when a root is not to be asked at all, and not by a search that can wait. */
  private record Pause(long anyNs, long canWaitNs) {}

  final Broker broker;

  private final Position position;
  private final Context context;
  private final Lenders lenders;
  private final Supplier<List<Contact>> roots;
  private final IntFunction<Stake> stakes;
  private final Recent<NodeId, Pause> pauses;
  private long rootAnsweredNs = Nanos.LONG_AGO;
  private long resumedNs = Nanos.LONG_AGO;

  Ways(
      Position position,
      Slots slots,
      Broker broker,
      Supplier<List<Contact>> roots,
      IntFunction<Stake> stakes) {
    this.position = position;
    this.broker = broker;
    this.roots = roots;
    this.stakes = stakes;
    context = position.context;
    lenders = new Lenders(position, slots);
    pauses = new Recent<>(context.timers(), MOST_ROOTS, 2 * Nanos.millis(Busy.MAX_PAUSE_MS));
  }

  /** A source that has just restarted is busy with its own children, and need not say so. */
  void resume() {
    resumedNs = context.nowNs();
  }

  boolean isRoot(NodeId peer) {
    return roots.get().stream().anyMatch(root -> root.id().equals(peer));
  }

  /** Until when a root has shown, by the way it answered a Join, that it has the stream. */
  long rootAnsweredNs() {
    return rootAnsweredNs;
  }

  /**
   * Gives the search those whom it asks when no nearer node has a slot. Where there is a committee,
   * a root is among them only by lot, or for a picture that has long been sought in vain.
   */
  void offerLastResorts(int tree, Search search, boolean isDesperate) {
    search.consult(broker.delegates());
    if (!broker.winsRoot(tree) && !(isDesperate && stakes.apply(tree) != Stake.PROTECTION)) {
      return;
    }
    List<Contact> willing = willingRoots(canWait(tree, search));
    List<Contact> last =
        willing.isEmpty() && !search.isOptional() ? lenders.near(tree, true) : willing;
    for (int i = last.size() - 1; i >= 0; i--) {
      search.offer(List.of(last.get(i)), last.get(i));
    }
  }

  /** How long a newcomer holds out for a proper parent. In a crowd, loans would only be redone. */
  long narrowNs() {
    return position.timings.narrowNs() * (broker.isReferred() ? 2 : 1);
  }

  /** Neighbours to ask for a loan, or for the way. */
  List<Contact> lenders(int tree) {
    return lenders.near(tree, stakes.apply(tree) != Stake.PROTECTION);
  }

  boolean isBusy(NodeId root, int tree, Search search) {
    return isPaused(root, canWait(tree, search));
  }

  boolean areRootsBusy(int tree, Search search) {
    return willingRoots(canWait(tree, search)).isEmpty();
  }

  /** Whether some root would answer a node that only looks for a better parent. */
  boolean hasRootAtLeisure() {
    return !willingRoots(true).isEmpty();
  }

  void onRedirect(Contact from, Redirect redirect) {
    if (isRoot(from.id()) && (redirect.askAgain() || redirect.isFull())) {
      rootAnsweredNs = Math.max(rootAnsweredNs, context.nowNs());
    } else if (!isRoot(from.id()) && !redirect.candidates().isEmpty()) {
      lenders.meet(from);
    }
  }

  /** The pauses are drawn, so that a crowd does not come back as one. */
  void onBusy(Contact root, Busy busy) {
    Pause old = pauses.get(root.id());
    long anyNs = context.nowNs() + context.jitter(busy.pauseNs());
    anyNs = old == null ? anyNs : Math.max(anyNs, old.anyNs());
    pauses.put(root.id(), new Pause(anyNs, context.nowNs() + context.jitter(busy.longPauseNs())));
    rootAnsweredNs = Math.max(rootAnsweredNs, anyNs);
    for (Contact usher : busy.ushers()) {
      if (context.messenger().admit(usher, busy.areOpen() ? usher : root)) {
        lenders.meet(usher);
      }
    }
  }

  private boolean canWait(int tree, Search search) {
    return search.purpose().isByChoice()
        || (!position.hasColor(tree)
            && (search.isOptional() || stakes.apply(tree) == Stake.PROTECTION));
  }

  private List<Contact> willingRoots(boolean canWait) {
    return roots.get().stream().filter(root -> !isPaused(root.id(), canWait)).toList();
  }

  private boolean isPaused(NodeId root, boolean canWait) {
    if (canWait && context.nowNs() - resumedNs < position.timings.patienceNs()) {
      return true;
    }
    Pause pause = pauses.get(root);
    return pause != null
        && (context.nowNs() < pause.anyNs() || (canWait && context.nowNs() < pause.canWaitNs()));
  }
}
