package org.coppice.overlay.chat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.jspecify.annotations.Nullable;

/** The lines that have come to this node and have no place in the order yet. */
final class Desk {
  private static final int CAPACITY = 64;
  private static final long LIFE_NS = Nanos.seconds(10);

  /** A line, and where it came from: see {@link Shares}. */
  record Slip(long id, Line line, long origin, long sinceNs) {}

  private final Seat seat;
  private final Timers timers;
  private final Forum forum;
  private final Screen screen;
  private final Speakers speakers;
  private final Shares shares;

  /** Oldest first. */
  private final List<Slip> slips = new ArrayList<>();

  /** By origin, the turn in which it was last served. */
  private final Recent<Long, Long> served;

  private long turn;

  Desk(Seat seat, Timers timers, Forum forum, Screen screen, Speakers speakers) {
    this.seat = seat;
    this.timers = timers;
    this.forum = forum;
    this.screen = screen;
    this.speakers = speakers;
    shares = new Shares(timers);
    served = new Recent<>(timers, 2 * CAPACITY, LIFE_NS);
  }

  /** Whether the line is news, and may be said at all. */
  boolean wants(Line line) {
    long id = line.id();
    return forum.clock() >= 0 && isOpen(line) && slips().stream().noneMatch(it -> it.id() == id);
  }

  boolean hasRoomFor(Line line, long origin, long agent) {
    return shares.allow(origin, agent, line.cost(seat.epoch()));
  }

  /** Takes an authentic line. When the desk is full, the origin with the most loses its newest. */
  void add(Line line, long origin, long agent) {
    shares.charge(origin, agent, line.cost(seat.epoch()));
    speakers.onAsked(line);
    slips.add(new Slip(line.id(), line, origin, timers.nowNs()));
    if (slips.size() > CAPACITY) {
      slips.remove(Collections.max(slips, Comparator.comparingLong(this::surplus)));
    }
  }

  List<Slip> slips() {
    slips.removeIf(slip -> timers.nowNs() - slip.sinceNs() > LIFE_NS || !isOpen(slip.line()));
    return List.copyOf(slips);
  }

  /**
   * Whose turn it is: the broadcaster's, then that of the origin that has waited longest for one.
   */
  @Nullable Slip next() {
    return slips().stream()
        .filter(slip -> speakers.isDue(slip.line(), slip.origin()))
        .min(Comparator.comparingLong(this::lastTurn))
        .orElse(null);
  }

  /** The oldest line that no rule holds back, whatever the leader may know of its key. */
  @Nullable Slip overdue() {
    return slips().stream()
        .filter(slip -> !speakers.mustWait(slip.line().sender()))
        .filter(slip -> speakers.isDue(slip.line(), slip.origin()))
        .findFirst()
        .orElse(null);
  }

  void serve(Slip slip) {
    slips.remove(slip);
    served.put(slip.origin(), ++turn);
    speakers.onChosen(slip.line(), slip.origin());
  }

  private boolean isOpen(Line line) {
    return line.isFreshAt(forum.clock())
        && !screen.hasHad(line)
        && !line.isMuted(seat.epoch(), forum.notices());
  }

  private long lastTurn(Slip slip) {
    return slip.line().isBroadcasters(seat.epoch())
        ? -1
        : Objects.requireNonNullElse(served.get(slip.origin()), 0L);
  }

  /** Highest for the slip that is best dropped. */
  private long surplus(Slip slip) {
    long alike = slips.stream().filter(it -> it.origin() == slip.origin()).count();
    boolean isWaiting = !speakers.isDue(slip.line(), slip.origin());
    return slip.origin() == Shares.OWN || slip.line().isBroadcasters(seat.epoch())
        ? -1
        : (2 * alike + (isWaiting ? 1 : 0)) * 2 * CAPACITY + slips.indexOf(slip);
  }
}
