package org.coppice.overlay.chat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;

/** The leader's work: it takes lines off the desk in turn, and numbers them in batches. */
final class Orderer {
  /** With its mandate and signature, a batch of this many bytes of lines fits one datagram. */
  private static final int BATCH_BYTES = 900;

  private static final long RETRY_NS = Nanos.millis(50);

  private final Seat seat;
  private final Timers timers;
  private final Forum forum;
  private final Transcript transcript;
  private final Council council;
  private final Desk desk;
  private final Courier courier;
  private final BooleanSupplier isLeading;
  private final Alarm working;
  private final TokenBucket total = ChatQuotas.newTotal();
  private final TokenBucket batches = new TokenBucket(5, 3);

  Orderer(Chat.Parts parts, Courier courier, BooleanSupplier isLeading) {
    seat = parts.seat();
    timers = parts.timers();
    forum = parts.forum();
    transcript = parts.transcript();
    council = parts.council();
    desk = parts.desk();
    this.courier = courier;
    this.isLeading = isLeading;
    working = new Alarm(timers, this::work);
    transcript.onMandate(this::wake);
  }

  void wake() {
    if (council.holdsMandate()) {
      working.within(0);
    }
  }

  private void work() {
    Mandate mandate = transcript.mandate();
    SigningKey key = council.ownKey();
    if (mandate == null || key == null || !council.holdsMandate()) {
      return;
    }
    long nowNs = timers.nowNs();
    boolean isReady =
        isLeading.getAsBoolean()
            && !transcript.hasGap()
            && forum.clock() >= 0
            && batches.waitNs(1, nowNs) == 0;
    List<SignedLine> lines = isReady ? choose() : List.of();
    if (isReady && (!lines.isEmpty() || owesBatch(mandate))) {
      batches.take(1, nowNs);
      Batch batch =
          new Batch(
              mandate,
              transcript.newest() + 1,
              transcript.historyStart(lines.size()),
              council.serial(),
              forum.clock(),
              lines,
              new byte[0]);
      courier.publish(batch.signedBy(seat.epoch(), key));
    }
    if (!desk.slips().isEmpty() || owesBatch(mandate)) {
      working.after(RETRY_NS);
    }
  }

  /**
   * A new leader announces itself with a batch, empty if need be. A chat in which nobody has tried
   * to speak has none, and costs its viewers nothing.
   */
  private boolean owesBatch(Mandate mandate) {
    return transcript.newest() < mandate.first()
        && (transcript.newest() > 0 || !desk.slips().isEmpty());
  }

  private List<SignedLine> choose() {
    List<SignedLine> lines = new ArrayList<>();
    int bytes = 0;
    for (Desk.Slip slip = desk.next(); slip != null; slip = desk.next()) {
      bytes += slip.line().toBytes().length;
      if ((bytes > BATCH_BYTES && !lines.isEmpty())
          || !total.take(slip.line().cost(seat.epoch()), timers.nowNs())) {
        break;
      }
      desk.serve(slip);
      lines.add(slip.line());
    }
    return lines;
  }
}
