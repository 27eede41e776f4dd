package org.coppice.overlay.chat;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Seat;

/** Shows each line once, unless the broadcaster has muted its sender or deleted it. */
final class LineFilter {
  /** More than the chat can carry in twice a line's age limit. */
  private static final int REMEMBERED = 2048;

  private final Seat seat;
  private final Forum forum;
  private final Map<Long, Long> stampsById = new LinkedHashMap<>();

  /** Lines this old may have been forgotten, so none is taken: a leader cannot repeat them. */
  private long forgottenStamp = -1;

  LineFilter(Seat seat, Forum forum) {
    this.seat = seat;
    this.forum = forum;
  }

  boolean hasHad(SignedLine line) {
    return line.stamp() <= forgottenStamp || stampsById.containsKey(line.id());
  }

  /** Takes an authentic line. */
  void show(SignedLine line) {
    if (hasHad(line)) {
      return;
    }
    stampsById.put(line.id(), line.stamp());
    if (stampsById.size() > REMEMBERED) {
      long stamp = Objects.requireNonNull(stampsById.remove(stampsById.keySet().iterator().next()));
      forgottenStamp =
          Math.max(forgottenStamp, Math.min(stamp, forum.clock() - SignedLine.MAX_AGE_TICKS));
    }
    ChatLine shown = line.reveal(seat);
    if (shown != null && !forum.notices().hides(shown)) {
      seat.listener().onChat(shown);
    }
  }
}
