package org.coppice.node.webrtc;

import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.jspecify.annotations.Nullable;

/**
 * Acknowledges everything up to the highest sequence number seen, whether it came or not. A browser
 * that heard of a loss would halve its rate, and the overlay has its own pacing and repair.
 */
final class Acknowledger {
  static final int CHUNK_BYTES = 16;
  static final int WINDOW_BYTES = 1 << 20;
  static final long DELAY_NS = Nanos.millis(40);

  /** Bounds the upload that a page can claim. Chromium may send four packets for each SACK. */
  static final long SPACING_NS = Nanos.millis(4);

  private enum Debt {
    NONE,
    DELAYED,
    URGENT
  }

  private final Timers timers;
  private final Runnable sendAlone;
  private Debt debt = Debt.NONE;
  private Timers.@Nullable Timer timer;
  private long paidNs = Nanos.LONG_AGO;
  private int highestTsn;

  Acknowledger(Timers timers, Runnable sendAlone) {
    this.timers = timers;
    this.sendAlone = sendAlone;
  }

  void startAt(int firstTsn) {
    highestTsn = firstTsn - 1;
  }

  /** The first chunk may wait for a second, or for a message that goes the other way. */
  void onSeen(int tsn, boolean isUrgent) {
    highestTsn = tsn - highestTsn > 0 ? tsn : highestTsn;
    if (debt == Debt.NONE && !isUrgent) {
      owe(Debt.DELAYED, DELAY_NS);
    } else if (debt != Debt.URGENT) {
      owe(Debt.URGENT, paidNs + SPACING_NS - timers.nowNs());
    }
  }

  private void owe(Debt next, long withinNs) {
    if (timer != null) {
      timer.cancel();
    }
    debt = next;
    timer = next == Debt.NONE ? null : timers.after(withinNs, sendAlone);
  }

  boolean isOwing() {
    return debt != Debt.NONE;
  }

  void addTo(SctpPacket packet) {
    packet.add(SctpPacket.SACK, 0, 12).putInt(highestTsn).putInt(WINDOW_BYTES).putInt(0);
    paidNs = timers.nowNs();
    owe(Debt.NONE, 0);
  }
}
