package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.util.function.IntConsumer;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;

/**
 * Numbers outgoing messages, and tells the page to stop waiting for lost ones (RFC 3758). While a
 * browser has a gap it acknowledges every packet, and its record of gaps grows.
 */
final class Abandoner {
  static final long SPACING_NS = Nanos.millis(20);
  static final long REPEAT_NS = Nanos.millis(100);

  /** usrsctp ignores what is 4,096 ahead of a gap, so after an outage it would report no more. */
  static final int MAX_UNHEARD = 1024;

  private final Timers timers;
  private final IntConsumer forwardTo;
  private int sentTsn;
  private int ackedTsn;
  private int forwardedTsn;
  private long forwardedNs = Nanos.LONG_AGO;

  Abandoner(Timers timers, int firstTsn, IntConsumer forwardTo) {
    this.timers = timers;
    this.forwardTo = forwardTo;
    sentTsn = firstTsn - 1;
    ackedTsn = sentTsn;
    forwardedTsn = sentTsn;
  }

  int nextTsn() {
    sentTsn++;
    if (sentTsn - forwardedTsn > MAX_UNHEARD) {
      int upTo = sentTsn - MAX_UNHEARD / 2;
      forwardedTsn = upTo;
      timers.after(0, () -> forward(upTo));
    }
    return sentTsn;
  }

  /** Returns false if the SACK is malformed, or speaks of what was never sent. */
  boolean onSack(ByteBuffer sack) {
    if (sack.limit() < 12 || sack.limit() < 12 + 4 * sack.getChar(8)) {
      return false;
    }
    int cumulative = sack.getInt(0);
    int gaps = sack.getChar(8);
    int highest = cumulative + (gaps == 0 ? 0 : sack.getChar(12 + 4 * gaps - 2));
    if (highest - sentTsn > 0) {
      return false;
    }
    if (cumulative - ackedTsn < 0) {
      return true;
    }
    ackedTsn = cumulative;
    boolean hasLanded = cumulative - forwardedTsn >= 0;
    forwardedTsn = hasLanded ? cumulative : forwardedTsn;
    // Only up to what the page has seen: a message still on its way would be thrown away.
    if (gaps > 0 && timers.nowNs() - forwardedNs >= (hasLanded ? SPACING_NS : REPEAT_NS)) {
      forward(highest);
    }
    return true;
  }

  private void forward(int tsn) {
    forwardedTsn = tsn - forwardedTsn > 0 ? tsn : forwardedTsn;
    forwardedNs = timers.nowNs();
    forwardTo.accept(forwardedTsn);
  }
}
