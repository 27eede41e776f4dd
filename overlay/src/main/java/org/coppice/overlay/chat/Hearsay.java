package org.coppice.overlay.chat;

import java.util.function.Consumer;
import org.coppice.overlay.gossip.Choice;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.RingCast;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/**
 * Bare lines from anyone to all, by RingCast, with limits that every hop enforces. Release 0.1.0
 * knows no other chat, and a line that finds no way to the leader takes this one.
 */
final class Hearsay {
  /** A hop allows a sender twice what it allows itself, since lines bunch up on the way. */
  private static final double LINES_A_SECOND = 1;

  private static final int BURST_LINES = 8;

  private final Seat seat;
  private final Forum forum;
  private final LineFilter screen;
  private final Consumer<SignedLine> reader;
  private final Epidemic epidemic;
  private final Recent<String, TokenBucket> senders;
  private final TokenBucket total = ChatQuotas.newTotal();

  Hearsay(Seat seat, Timers timers, Forum forum, LineFilter screen, Consumer<SignedLine> reader) {
    this.seat = seat;
    this.forum = forum;
    this.screen = screen;
    this.reader = reader;
    senders = new Recent<>(timers, 128, Nanos.seconds(8));
    Choice ringCast =
        new RingCast(
            forum::ringLinks, forum::randomLinks, Courier.FAN_OUT, seat.entropy().newRandom());
    epidemic = new Epidemic(seat.messenger(), timers, Epidemic.Kind.CHAT, ringCast, this::judge);
  }

  /** Spreads a line of this node's own, if the chat has room for it. */
  boolean start(SignedLine line) {
    boolean hasRoom = total.take(line.cost(seat.epoch()), seat.timers().nowNs());
    if (hasRoom) {
      epidemic.start(line.toBytes());
    }
    return hasRoom;
  }

  void tell(Contact peer, SignedLine line) {
    epidemic.tell(peer, line.toBytes());
  }

  /** The limits are checked before the signature, and charged after it: a flood costs no curve. */
  private @Nullable Runnable judge(Contact from, byte[] rumor) {
    SignedLine line = SignedLine.read(rumor);
    long nowNs = seat.timers().nowNs();
    int cost = line.cost(seat.epoch());
    TokenBucket allowance = senders.get(line.sender());
    if ((forum.clock() >= 0 && !line.isFreshAt(forum.clock()))
        || screen.hasHad(line)
        || line.isMuted(seat.epoch(), forum.notices())
        || (allowance != null && allowance.waitNs(1, nowNs) > 0)
        || total.waitNs(cost, nowNs) > 0) {
      return null;
    }
    if (!line.isAuthentic(seat)) {
      seat.messenger().shun(from.id());
      return null;
    }
    total.take(cost, nowNs);
    senders.renew(line.sender(), () -> new TokenBucket(LINES_A_SECOND, BURST_LINES)).take(1, nowNs);
    boolean isFit = !seat.privacy().canRead() || line.reveal(seat) != null;
    return isFit ? () -> reader.accept(line) : null;
  }
}
