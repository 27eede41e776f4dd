package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** A slot that this node has granted on one tree. */
final class Child {
  final int tree;
  final long acceptedNs;
  final boolean isMirror;

  /** The heads in its subtree, by the part of the list that they came in. */
  final List<List<Head>> routeParts = new ArrayList<>(0);

  Contact peer;
  Summary summary;
  boolean isConfirmed;

  /** It may be unable to reach a node behind a NAT, so it is the last to be sent away. */
  boolean neededOpen;

  long heardNs;

  /** The child whose slot this one takes, once it confirms. */
  @Nullable Child displaces;

  /** Until then it has been asked to move, and its slot counts as free for one who replaces it. */
  long leavingUntilNs = Nanos.LONG_AGO;

  long nudgeNs;
  int nudges;

  /** Unanswered requests for a report. */
  int probes;

  /** It gets no stream until it answers. */
  boolean isPaused;

  long probedNs = Nanos.LONG_AGO;
  @Nullable Address accuser;
  long accusedNs = Nanos.LONG_AGO;
  long demotedUntilNs = Nanos.LONG_AGO;

  Child(Contact peer, int tree, Summary summary, boolean isMirror, long nowNs) {
    this.peer = peer;
    this.tree = tree;
    this.summary = summary;
    this.isMirror = isMirror;
    acceptedNs = nowNs;
    heardNs = nowNs;
    nudgeNs = nowNs;
  }

  boolean is(NodeId id) {
    return peer.id().equals(id);
  }

  /** Its width, as far as this node believes it. */
  int width(long nowNs) {
    return nowNs < demotedUntilNs ? 0 : summary.width();
  }

  /** Whether joiners can be sent to it. */
  boolean takesJoiners(long nowNs) {
    return isConfirmed && width(nowNs) > 0 && !isInDoubt();
  }

  /** Itself, or a node below it, that has a free slot and needs no hole punched. */
  @Nullable Contact open(long nowNs) {
    Contact open = summary.isOpen() ? peer : summary.openBelow();
    return open != null && takesJoiners(nowNs) && open.address().isReachableFrom(peer.address())
        ? open
        : null;
  }

  /** It has been accused or is overdue, and has not answered since. */
  boolean isInDoubt() {
    return probes > 0;
  }

  boolean isLeaving(long nowNs) {
    return nowNs < leavingUntilNs;
  }
}
