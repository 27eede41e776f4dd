package org.coppice.overlay.tree;

import java.util.List;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.tree.TreeMessage.Busy;
import org.coppice.overlay.tree.TreeMessage.Join;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;

/**
 * Decides which Joins this node has the upload to answer. A root tells the others whom to ask in
 * its place, and for how long, so that its load does not grow with the audience.
 */
final class Door {
  /**
   * One Join can be answered each second for so many bit/s of upload, whatever the stream takes.
   */
  private static final double UPLOAD_FOR_AN_ANSWER = 20_000;

  /** The share of a root's answers that go to searches which can wait. */
  private static final double FOR_THOSE_WHO_CAN_WAIT = 0.2;

  private static final int MOST_ASKERS = 4096;

  private final Position position;
  private final Room room;
  private final Ushers ushers;
  private final Context context;
  private final TreeTimings timings;
  private final Recent<NodeId, TokenBucket> budgets;
  private final Recent<NodeId, Boolean> askers;
  private final Recent<NodeId, Boolean> guests;

  /** Who has just been told, and whether that was only about searches which can wait. */
  private final Recent<NodeId, Boolean> told;

  private final TokenBucket leisure = new TokenBucket(1, Double.MAX_VALUE);

  Door(Position position, Slots slots, Room room) {
    this.position = position;
    this.room = room;
    ushers = new Ushers(position, slots);
    context = position.context;
    timings = position.timings;
    budgets = new Recent<>(context.timers(), 512, 2 * timings.reportNs());
    askers = new Recent<>(context.timers(), MOST_ASKERS, timings.idleRetryNs());
    guests = new Recent<>(context.timers(), MOST_ASKERS, timings.moveNs());
    told = new Recent<>(context.timers(), 512, timings.quietNs());
  }

  /** Returns false if the Join is not to be answered: a late answer would only meet its retry. */
  boolean letsIn(Claim joiner, Join join, boolean isMirror) {
    Pacer pacer = context.uplink().pacer();
    if (pacer.isBehindBy(timings.busyNs())) {
      room.onCrowd();
    }
    if (position.isRoot()) {
      askers.put(joiner.peer().id(), true);
      if (hasUpload(joiner, join)) {
        ushers.onJoiner(joiner, !room.isCrowded());
      }
    }
    // Those who bring upload are answered longest, since they take the others off its hands.
    boolean isUrgent = joiner.stake() == Stake.PICTURE || joiner.hasRoom();
    boolean isBehind = pacer.isBehindBy((join.canWait() ? 1 : isUrgent ? 3 : 2) * timings.busyNs());
    boolean isSentOn =
        position.isRoot() && !isMirror && join.terms().isStated() && sendsOn(joiner, join);
    if (isSentOn && !pacer.isBehindBy(3 * timings.busyNs())) {
      tell(joiner, join.canWait());
    }
    boolean isLetIn = !isSentOn && !isBehind && isWithinShare(joiner);
    if (!isLetIn) {
      context.drops().count(Drops.Reason.RATE_LIMITED);
    }
    return isLetIn;
  }

  /** In a crowd a root serves its guests, and those who start a tree that has no room. */
  private boolean sendsOn(Claim joiner, Join join) {
    if (join.canWait()) {
      double aSecond = FOR_THOSE_WHO_CAN_WAIT * answersPerSecond();
      leisure.setRate(aSecond, Math.max(8.0 * trees(), 2 * aSecond), context.nowNs());
      return room.isCrowded() || !leisure.take(1, context.nowNs());
    }
    if (!room.isCrowded() || isGuest(joiner, join)) {
      return false;
    }
    return room.below(join.tree()) > 0 || !(joiner.forwards() || room.free(join.tree()) > 0);
  }

  /**
   * A few at a time are answered on every tree, since nobody can usher before it is seated itself.
   * Half of those places are kept for viewers without a NAT.
   */
  private boolean isGuest(Claim joiner, Join join) {
    double places = Math.max(2, answersPerSecond() / trees() / 2);
    NodeId id = joiner.peer().id();
    if (!guests.contains(id)
        && hasUpload(joiner, join)
        && guests.size() < (joiner.isOpen() ? places : places / 2)) {
      guests.put(id, true);
      ushers.onJoiner(joiner, true);
    }
    return guests.contains(id);
  }

  private static boolean hasUpload(Claim joiner, Join join) {
    return join.offer() > 0 || joiner.forwards() || joiner.hasRoom();
  }

  private void tell(Claim joiner, boolean canWait) {
    Boolean couldWait = told.get(joiner.peer().id());
    if (couldWait != null && (canWait || !couldWait)) {
      return;
    }
    told.put(joiner.peer().id(), canWait);
    // The time in which it could answer everyone on one tree.
    long roundNs = (long) (askers.size() / answersPerSecond() * Nanos.SECOND);
    long pauseNs = Math.min(timings.patienceNs(), timings.reportNs() + 2 * roundNs);
    long longPauseNs =
        Math.min(
            Nanos.millis(Busy.MAX_PAUSE_MS),
            2 * timings.reportNs() + (long) (trees() * roundNs / FOR_THOSE_WHO_CAN_WAIT / 2));
    List<Contact> open = canWait ? List.of() : ushers.open(joiner);
    List<Contact> named = open.isEmpty() && !canWait ? ushers.anyChild(joiner) : open;
    context
        .messenger()
        .send(
            joiner.peer(), new Busy(0, canWait ? 0 : pauseNs, longPauseNs, named, !open.isEmpty()));
  }

  /** In a crowd each gets an equal share of the answers, or the first to come would take all. */
  private boolean isWithinShare(Claim joiner) {
    TokenBucket budget = budgets.renew(joiner.peer().id(), () -> new TokenBucket(1, 8.0 * trees()));
    budget.setRate(
        room.isCrowded()
            ? Math.min(4.0 * trees(), answersPerSecond() / budgets.size())
            : 4.0 * trees(),
        (room.isCrowded() ? 1.0 : 8.0) * trees(),
        context.nowNs());
    return budget.take(1, context.nowNs());
  }

  private double answersPerSecond() {
    return Math.max(1, context.uplink().usable() / UPLOAD_FOR_AN_ANSWER);
  }

  private int trees() {
    return context.layout().trees();
  }
}
