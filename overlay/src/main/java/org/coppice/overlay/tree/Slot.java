package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.time.Backoff;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * A place that this node has granted to a child on one tree. Only {@link Slots} changes its state.
 *
 * <pre>
 *   OFFERED --report--> ACTIVE --asked to move--> LEAVING --time is up--> ACTIVE
 *   ACTIVE or LEAVING --overdue or accused--> PROBED --repairs queue--> PAUSED
 *   PROBED or PAUSED --report--> ACTIVE
 *   QUEUED --the child that it adopts has moved--> OFFERED
 * </pre>
 */
final class Slot {
  enum State {
    /** Accepted, with no stream until the child whose upload it takes has moved below it. */
    QUEUED,
    /** Accepted; the child has yet to report. */
    OFFERED,
    ACTIVE,
    /** Asked to move. Its upload counts as free for the one who replaces it. */
    LEAVING,
    /** Asked for a report. */
    PROBED,
    /** It gets no stream until it answers. */
    PAUSED
  }

  final int tree;
  final long acceptedNs;
  final boolean isMirror;
  final boolean isLoan;
  final Reputation reputation;

  private final TreeTimings timings;
  private final List<List<Head>> routeParts = new ArrayList<>(0);

  /** A child that stays when it is asked to move has nowhere to go, and is asked less often. */
  private final Backoff asks;

  private State state = State.OFFERED;
  private long sinceNs;
  private Claim claim;
  private long heardNs;
  private long mayAskNs;
  private long nudgeNs;
  private int probes;
  private @Nullable Slot adopts;

  Slot(
      Claim claim,
      boolean isMirror,
      boolean isLoan,
      @Nullable Slot adopts,
      TreeTimings timings,
      long nowNs) {
    this.claim = claim;
    this.isMirror = isMirror;
    this.isLoan = isLoan;
    this.adopts = adopts;
    this.timings = timings;
    tree = claim.tree();
    reputation = new Reputation(timings);
    asks = new Backoff(timings.reportNs(), timings.grudgeNs());
    acceptedNs = nowNs;
    sinceNs = nowNs;
    heardNs = nowNs;
    mayAskNs = nowNs;
    nudgeNs = nowNs;
  }

  State state() {
    return state;
  }

  /** When it entered its state, or was last probed. */
  long sinceNs() {
    return sinceNs;
  }

  Claim claim() {
    return claim;
  }

  Contact peer() {
    return claim.peer();
  }

  Summary summary() {
    return claim.summary();
  }

  boolean is(NodeId id) {
    return peer().id().equals(id);
  }

  /** Its width, as far as this node believes it. */
  int width(long nowNs) {
    return isLoan || reputation.isDemoted(nowNs) ? 0 : summary().width();
  }

  /** Whether it has confirmed the slot, and is not in doubt. */
  boolean isSound() {
    return state == State.ACTIVE || state == State.LEAVING;
  }

  boolean isInDoubt() {
    return state == State.PROBED || state == State.PAUSED;
  }

  /** Whether joiners can be sent to it as a parent of this color. */
  boolean takesJoiners(long nowNs) {
    return isSound() && width(nowNs) > 0;
  }

  /** Itself, or a node below it, that has a free slot and needs no hole punched. */
  @Nullable Contact open(long nowNs) {
    return takesJoiners(nowNs)
        ? inScope(summary().isOpen() ? peer() : summary().openBelow())
        : null;
  }

  /** Itself, or a node below it, that could find a slot for a viewer behind a symmetric NAT. */
  @Nullable Contact haven(long nowNs) {
    Terms.Offer offer = claim.terms().offer();
    return isSound() && !reputation.isDemoted(nowNs)
        ? inScope(offer.isHaven() ? peer() : offer.havenBelow())
        : null;
  }

  private @Nullable Contact inScope(@Nullable Contact named) {
    return named != null && named.address().isReachableFrom(peer().address()) ? named : null;
  }

  boolean isOverdue(long nowNs) {
    return nowNs - heardNs > timings.overdueNs();
  }

  /** Whether it would go at once if it were asked, since it loses only protection. */
  boolean yields() {
    return state == State.ACTIVE && claim.stake() == Stake.PROTECTION;
  }

  boolean mayBeAskedToMove(long nowNs) {
    return state == State.ACTIVE && !isMirror && nowNs >= mayAskNs;
  }

  int probes() {
    return probes;
  }

  /** The child whose slot this one takes, and whom it is to feed once it has confirmed. */
  @Nullable Slot adopts() {
    return adopts;
  }

  /** The heads in its subtree, by the part of the list that they came in. */
  List<List<Head>> routeParts() {
    return routeParts;
  }

  void queue() {
    state = State.QUEUED;
  }

  void start() {
    state = State.OFFERED;
    adopts = null;
  }

  void onReport(Claim reported, long nowNs) {
    if (state == State.QUEUED) {
      claim = reported;
      return;
    }
    boolean cannotYield = claim.stake() == Stake.PROTECTION && reported.stake() != claim.stake();
    if (state != State.LEAVING || cannotYield) {
      state = State.ACTIVE;
    }
    claim = reported;
    heardNs = nowNs;
    probes = 0;
    adopts = null;
    if (!reported.forwards()) {
      routeParts.clear();
    }
  }

  void onReferral() {
    claim = claim.lessOneSlot();
  }

  void onProbe(long nowNs) {
    state = state == State.PAUSED ? state : State.PROBED;
    sinceNs = nowNs;
    probes++;
  }

  void pause() {
    state = State.PAUSED;
  }

  void startLeaving(long nowNs) {
    state = State.LEAVING;
    sinceNs = nowNs;
  }

  void stay(long nowNs) {
    state = State.ACTIVE;
    mayAskNs = nowNs + asks.next();
  }

  boolean isNudgeDue(long nowNs) {
    return state == State.ACTIVE && nowNs >= nudgeNs;
  }

  void onNudged(long nowNs) {
    nudgeNs = nowNs + asks.next();
  }

  void postponeNudge(long untilNs) {
    nudgeNs = untilNs;
  }

  void onRoutePart(int part, int parts, List<Head> heads) {
    while (routeParts.size() < parts) {
      routeParts.add(List.of());
    }
    routeParts.subList(parts, routeParts.size()).clear();
    routeParts.set(part, heads);
  }
}
