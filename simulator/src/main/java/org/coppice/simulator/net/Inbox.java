package org.coppice.simulator.net;

import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** The datagrams that wait, in order, for a machine's downlink and then for its processor. */
final class Inbox {
  /** What Linux keeps in the 4 MB that a node asks for its socket. */
  static final int MOST_WAITING = 2048;

  private final OneWayLine downlink;
  private @Nullable Event first;
  private @Nullable Event last;
  private int waiting;
  private long busyUntilNs;

  Inbox(long bitsPerSecond) {
    downlink = new OneWayLine(bitsPerSecond);
  }

  /** Returns false if there is no room. */
  boolean offer(Event event, long nowNs) {
    if (waiting == MOST_WAITING) {
      return false;
    }
    event.readyNs = downlink.enqueue(event.datagram.length + event.to.address.headerBytes(), nowNs);
    if (event.readyNs == OneWayLine.DROPPED) {
      return false;
    }
    if (last == null) {
      first = event;
    } else {
      last.next = event;
    }
    last = event;
    waiting++;
    return true;
  }

  /** The tick at which the first can be read, or {@link Nanos#NEVER}. */
  long nextTick() {
    return first == null ? Nanos.NEVER : Math.max(first.readyNs, busyUntilNs) / Network.TICK_NS;
  }

  /** Removes the first, if it can be read by this tick. */
  @Nullable Event take(long tick) {
    Event event = first;
    if (event == null || nextTick() > tick) {
      return null;
    }
    first = event.next;
    if (--waiting == 0) {
      last = null;
    }
    return event;
  }

  void spend(long workNs, long nowNs) {
    busyUntilNs = Math.max(busyUntilNs, nowNs) + workNs;
  }
}
