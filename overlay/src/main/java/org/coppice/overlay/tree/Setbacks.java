package org.coppice.overlay.tree;

import java.util.LinkedHashSet;
import java.util.Set;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.time.Backoff;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.tree.TreeMessage.Complaint;
import org.coppice.overlay.tree.TreeMessage.Purpose;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/**
 * What has gone wrong on one tree since it last had a parent: whom to avoid, and how long to wait.
 */
final class Setbacks {
  private final Context context;
  private final TreeTimings timings;
  private final Recent<NodeId, Boolean> blamed;
  private final Backoff retries;
  private Set<NodeId> silent = Set.of();
  private int failures;
  private long failingNs;
  private int refusals;
  private long fruitlessNs = Nanos.LONG_AGO;

  Setbacks(Context context) {
    this.context = context;
    timings = context.timings().tree();
    blamed = new Recent<>(context.timers(), 8, timings.grudgeNs());
    retries = new Backoff(timings.retryNs(), timings.idleRetryNs());
  }

  boolean hasFailed() {
    return failures > 0;
  }

  /** Whether its searches have failed for longer than a newcomer has patience. */
  boolean isDesperate() {
    return hasFailed() && context.nowNs() - failingNs > timings.patienceNs();
  }

  int refusals() {
    return refusals;
  }

  long fruitlessNs() {
    return fruitlessNs;
  }

  boolean metSilence() {
    return !silent.isEmpty();
  }

  /**
   * Those who failed it as parents, and those who did not answer. A node that has found nobody else
   * for some time tries them all again, since a partition may have healed.
   */
  boolean avoids(NodeId peer) {
    Messenger messenger = context.messenger();
    boolean isSilent = silent.contains(peer) && !messenger.isLinked(peer);
    boolean forgives = failures % 4 == 3;
    return !forgives && (isSilent || blamed.contains(peer) || messenger.isUnreachable(peer));
  }

  /** Avoids a parent, and complains to its own parent. */
  void blame(int tree, Parent parent) {
    if (parent.isRoot()) {
      return;
    }
    Messenger messenger = context.messenger();
    blamed.put(parent.peer().id(), true);
    Contact grandparent = parent.lineage().grandparent();
    Set<Contact> told = new LinkedHashSet<>();
    if (grandparent != null && messenger.admit(grandparent, parent.peer())) {
      told.add(grandparent);
    }
    // A liar names no true grandparent, but whoever sent this node to it knows it.
    Contact referrer = parent.referrer;
    if (referrer != null && !parent.is(referrer) && messenger.isLinked(referrer.id())) {
      told.add(referrer);
    }
    told.forEach(above -> messenger.send(above, new Complaint(tree, parent.peer().id())));
  }

  void forgive(Parent parent) {
    blamed.remove(parent.peer().id());
    clear();
  }

  void onParent(Parent parent) {
    int full = refusals;
    clear();
    refusals = parent.isLoan ? full : 0;
  }

  void onNoBetterParent(Search search, boolean borrows) {
    fruitlessNs = search.purpose() == Purpose.NEARER ? context.nowNs() : fruitlessNs;
    refusals += borrows && search.metFullNode() && search.silent().isEmpty() ? 1 : 0;
  }

  /**
   * Returns how long to rest. A partition may heal at any moment; a full tree seldom does, and
   * asking costs the root.
   */
  long onNoParent(Search search, boolean canDoWithout) {
    silent = search.silent();
    failingNs = failures++ == 0 ? context.nowNs() : failingNs;
    if (!search.isWide()) {
      return 0;
    }
    refusals += search.metFullNode() ? 1 : 0;
    if (!canDoWithout || !search.metFullNode()) {
      retries.shortenTo(canDoWithout ? timings.overdueNs() : timings.urgentRetryNs());
    }
    return context.jitter(retries.next());
  }

  void clear() {
    silent = Set.of();
    failures = 0;
    refusals = 0;
    retries.reset();
  }
}
