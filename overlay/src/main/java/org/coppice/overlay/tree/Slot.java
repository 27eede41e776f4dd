package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.time.Backoff;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** A place that this node has granted to a child on one tree. {@link Slots} changes it. */
final class Slot {
  enum State {
    /** Accepted; the child has yet to report. */
    OFFERED,
    ACTIVE,
    /** Accused or overdue, and asked for a report. */
    PROBED,
    /** Probed in vain while the uplink is busy: it gets no stream until it answers. */
    PAUSED
  }

  final int tree;
  final long acceptedNs;
  final boolean isMirror;

  /** It may be unable to reach a node behind a NAT, so it is the last to be sent away. */
  final boolean neededOpen;

  private final TreeTimings timings;
  private final List<List<Head>> routeParts = new ArrayList<>(0);
  private final Backoff nudges;
  private State state = State.OFFERED;
  private boolean isConfirmed;
  private Contact peer;
  private Summary summary;
  private long heardNs;
  private @Nullable Slot displaces;
  private long leavingUntilNs = Nanos.LONG_AGO;
  private long nudgeNs;
  private int probes;
  private long probedNs = Nanos.LONG_AGO;
  private @Nullable Address accuser;
  private long accusedNs = Nanos.LONG_AGO;
  private long demotedUntilNs = Nanos.LONG_AGO;

  Slot(
      Contact peer,
      Join join,
      boolean isMirror,
      @Nullable Slot displaces,
      TreeTimings timings,
      long nowNs) {
    this.peer = peer;
    this.isMirror = isMirror;
    this.displaces = displaces;
    this.timings = timings;
    tree = join.tree();
    summary = join.summary();
    neededOpen = join.needsOpen();
    nudges = new Backoff(timings.reportNs(), 32 * timings.reportNs());
    acceptedNs = nowNs;
    heardNs = nowNs;
    nudgeNs = nowNs;
  }

  State state() {
    return state;
  }

  Contact peer() {
    return peer;
  }

  boolean is(NodeId id) {
    return peer.id().equals(id);
  }

  Summary summary() {
    return summary;
  }

  boolean isConfirmed() {
    return isConfirmed;
  }

  /** Its width, as far as this node believes it. */
  int width(long nowNs) {
    return nowNs < demotedUntilNs ? 0 : summary.width();
  }

  /** Whether joiners can be sent to it. */
  boolean takesJoiners(long nowNs) {
    return state == State.ACTIVE && width(nowNs) > 0;
  }

  /** Itself, or a node below it, that has a free slot and needs no hole punched. */
  @Nullable Contact open(long nowNs) {
    Contact open = summary.isOpen() ? peer : summary.openBelow();
    return open != null && takesJoiners(nowNs) && open.address().isReachableFrom(peer.address())
        ? open
        : null;
  }

  boolean isInDoubt() {
    return state == State.PROBED || state == State.PAUSED;
  }

  boolean isOverdue(long nowNs) {
    return nowNs - heardNs > (isConfirmed ? timings.overdueNs() : timings.moveNs());
  }

  /** Returns whether anything that others are told of has changed. */
  boolean onReport(Contact from, Summary reported, long nowNs) {
    boolean hasChanged = state != State.ACTIVE || !summary.equals(reported) || !peer.equals(from);
    state = State.ACTIVE;
    isConfirmed = true;
    peer = from;
    summary = reported;
    heardNs = nowNs;
    probes = 0;
    if (reported.width() == 0) {
      routeParts.clear();
    }
    return hasChanged;
  }

  /** A joiner has been sent to it. */
  void onReferral() {
    summary = summary.lessOneSlot();
  }

  void onProbe(long nowNs) {
    state = state == State.PAUSED ? state : State.PROBED;
    probedNs = nowNs;
    probes++;
  }

  void pause() {
    state = State.PAUSED;
  }

  int probes() {
    return probes;
  }

  long probedNs() {
    return probedNs;
  }

  /** The child whose slot this one takes, once it confirms. */
  @Nullable Slot displaces() {
    return displaces;
  }

  @Nullable Slot takeDisplaced() {
    Slot displaced = displaces;
    displaces = null;
    return displaced;
  }

  /** It has been asked to move, and its slot counts as free for one who replaces it. */
  boolean isLeaving(long nowNs) {
    return nowNs < leavingUntilNs;
  }

  void startLeaving(long nowNs) {
    leavingUntilNs = nowNs + timings.moveNs();
  }

  void stay() {
    leavingUntilNs = Nanos.LONG_AGO;
  }

  boolean isNudgeDue(long nowNs) {
    return nowNs >= nudgeNs;
  }

  void onNudged(long nowNs) {
    nudgeNs = nowNs + nudges.next();
  }

  void postponeNudge(long untilNs) {
    nudgeNs = untilNs;
  }

  /**
   * One of its children has complained. All of them do at once of a stall, so only one who comes
   * later, from another network, shows a habit.
   */
  void onComplaint(Address network, boolean mayDemote, long nowNs) {
    long sinceNs = nowNs - accusedNs;
    if (sinceNs > timings.reportNs()) {
      if (mayDemote && !isMirror && sinceNs < timings.grudgeNs() / 2 && !network.equals(accuser)) {
        demotedUntilNs = nowNs + 3 * timings.grudgeNs() / 2;
      }
      accuser = network;
      accusedNs = nowNs;
    }
  }

  boolean wasEverAccused() {
    return accuser != null;
  }

  boolean isAccused(long nowNs) {
    return nowNs - accusedNs <= timings.overdueNs();
  }

  boolean wasJustDemoted(long nowNs) {
    return nowNs < demotedUntilNs - 3 * timings.grudgeNs() / 4;
  }

  /** The heads in its subtree, by the part of the list that they came in. */
  List<List<Head>> routeParts() {
    return routeParts;
  }

  void onRoutePart(int part, int parts, List<Head> heads) {
    while (routeParts.size() < parts) {
      routeParts.add(List.of());
    }
    routeParts.subList(parts, routeParts.size()).clear();
    routeParts.set(part, heads);
  }
}
