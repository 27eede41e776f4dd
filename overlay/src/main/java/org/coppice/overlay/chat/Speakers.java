package org.coppice.overlay.chat;

import org.coppice.overlay.api.ChatRules;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.jspecify.annotations.Nullable;

/**
 * Whose turn it may be, under slow mode and the wait for new keys. Every node follows the order, so
 * a new leader knows who has spoken.
 */
final class Speakers {
  private static final long MEMORY_NS = Nanos.seconds(24 * 3600);
  private static final long TICKS_A_SECOND = Nanos.SECOND / Forum.TICK_NS;

  private final Seat seat;
  private final Forum forum;

  /** By sender, the stamp of the batch with its last line. */
  private final Recent<String, Long> spoken;

  /** By sender, when a new key first asked. */
  private final Recent<String, Long> asked;

  /** By party, when a new key of its last came in. */
  private final Recent<Long, Long> admitted;

  Speakers(Seat seat, Timers timers, Forum forum) {
    this.seat = seat;
    this.forum = forum;
    spoken = new Recent<>(timers, 2048, MEMORY_NS);
    asked = new Recent<>(timers, 2048, MEMORY_NS);
    admitted = new Recent<>(timers, 512, Nanos.seconds(ChatRules.MAX_SECONDS));
  }

  /** Whether the wait for new keys holds for a sender. */
  boolean mustWait(String sender) {
    return forum.notices().chat().waitSeconds() > 0
        && !spoken.contains(sender)
        && !sender.equals(SignedLine.senderOf(seat.epoch().key().bytes()));
  }

  void onAsked(SignedLine line) {
    if (mustWait(line.sender())) {
      asked.renew(line.sender(), forum::clock);
    }
  }

  /** One party brings in one new key a wait, so that keys cannot be made ready in bulk. */
  boolean isDue(SignedLine line, ChatRoute route) {
    ChatRules rules = forum.notices().chat();
    if (mustWait(line.sender())) {
      Long askedAt = asked.get(line.sender());
      return askedAt != null
          && hasPassed(askedAt, rules.waitSeconds())
          && route.parties().stream()
              .allMatch(party -> hasPassed(admitted.get(party), rules.waitSeconds()));
    }
    return line.isBroadcasters(seat.epoch())
        || hasPassed(spoken.get(line.sender()), rules.slowSeconds());
  }

  /** This node, as the leader, puts the line in its next batch. */
  void onChosen(SignedLine line, ChatRoute route) {
    if (mustWait(line.sender())) {
      route.parties().forEach(party -> admitted.put(party, forum.clock()));
    }
    onOrdered(line, forum.clock());
  }

  void onOrdered(SignedLine line, long stamp) {
    asked.remove(line.sender());
    spoken.put(line.sender(), forum.clock() < 0 ? stamp : Math.min(stamp, forum.clock()));
  }

  private boolean hasPassed(@Nullable Long since, int seconds) {
    return since == null || seconds == 0 || forum.clock() - since >= seconds * TICKS_A_SECOND;
  }
}
