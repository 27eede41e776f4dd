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

  record Slip(long id, SignedLine line, ChatRoute route, long sinceNs) {}

  private final Seat seat;
  private final Timers timers;
  private final Forum forum;
  private final LineFilter screen;
  private final Speakers speakers;
  private final ChatQuotas shares;

  /** Oldest first. */
  private final List<Slip> slips = new ArrayList<>();

  /** By party, the turn in which it was last served. */
  private final Recent<Long, Long> served;

  private long turn;

  Desk(Seat seat, Timers timers, Forum forum, LineFilter screen, Speakers speakers) {
    this.seat = seat;
    this.timers = timers;
    this.forum = forum;
    this.screen = screen;
    this.speakers = speakers;
    shares = new ChatQuotas(timers);
    served = new Recent<>(timers, 4 * CAPACITY, LIFE_NS);
  }

  /** Whether the line is news, and may be said at all. */
  boolean wants(SignedLine line) {
    long id = line.id();
    return forum.clock() >= 0 && isOpen(line) && slips().stream().noneMatch(it -> it.id() == id);
  }

  boolean hasRoomFor(SignedLine line, ChatRoute route, long member) {
    return shares.allow(route, member, line.cost(seat.epoch()));
  }

  /** Takes an authentic line. When the desk is full, the party with the most loses its newest. */
  void add(SignedLine line, ChatRoute route, long member) {
    shares.charge(route, member, line.cost(seat.epoch()));
    speakers.onAsked(line);
    slips.add(new Slip(line.id(), line, route, timers.nowNs()));
    if (slips.size() > CAPACITY) {
      slips.remove(Collections.max(slips, Comparator.comparingLong(this::surplus)));
    }
  }

  List<Slip> slips() {
    slips.removeIf(slip -> timers.nowNs() - slip.sinceNs() > LIFE_NS || !isOpen(slip.line()));
    return List.copyOf(slips);
  }

  /**
   * Whose turn it is: the broadcaster's, then that of the parties that have waited longest for one.
   */
  @Nullable Slip next() {
    return slips().stream()
        .filter(slip -> speakers.isDue(slip.line(), slip.route()))
        .min(Comparator.comparingLong(this::lastTurn))
        .orElse(null);
  }

  /** The oldest line that no rule holds back, whatever the leader may know of its key. */
  @Nullable Slip overdue() {
    return slips().stream()
        .filter(slip -> !speakers.mustWait(slip.line().sender()))
        .filter(slip -> speakers.isDue(slip.line(), slip.route()))
        .findFirst()
        .orElse(null);
  }

  void serve(Slip slip) {
    slips.remove(slip);
    turn++;
    slip.route().parties().forEach(party -> served.put(party, turn));
    speakers.onChosen(slip.line(), slip.route());
  }

  private boolean isOpen(SignedLine line) {
    return line.isFreshAt(forum.clock())
        && !screen.hasHad(line)
        && !line.isMuted(seat.epoch(), forum.notices());
  }

  private long lastTurn(Slip slip) {
    return slip.line().isBroadcasters(seat.epoch())
        ? -1
        : slip.route().parties().stream()
            .mapToLong(party -> Objects.requireNonNullElse(served.get(party), 0L))
            .max()
            .orElse(0);
  }

  /** Highest for the slip that is best dropped. */
  private long surplus(Slip slip) {
    long alike =
        slips.stream()
            .filter(
                it ->
                    it.route().origin() == slip.route().origin()
                        || it.route().agent() == slip.route().agent())
            .count();
    boolean isWaiting = !speakers.isDue(slip.line(), slip.route());
    return slip.route().equals(ChatRoute.OWN) || slip.line().isBroadcasters(seat.epoch())
        ? -1
        : (2 * alike + (isWaiting ? 1 : 0)) * 2 * CAPACITY + slips.indexOf(slip);
  }
}
