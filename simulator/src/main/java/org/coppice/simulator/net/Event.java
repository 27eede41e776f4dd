package org.coppice.simulator.net;

import org.jspecify.annotations.Nullable;

/** A datagram on its way, or a machine's wake-up. It is its own list cell. */
final class Event {
  private static final byte[] WAKE_UP = {};

  final long tick;
  final Port from;
  final Port to;
  final byte[] datagram;
  @Nullable Event next;

  /** When it has passed the receiver's downlink. */
  long readyNs;

  Event(long tick, Port from, Port to, byte[] datagram) {
    this.tick = tick;
    this.from = from;
    this.to = to;
    this.datagram = datagram;
  }

  static Event wakeUp(long tick, Machine machine) {
    return new Event(tick, machine.mainPort(), machine.mainPort(), WAKE_UP);
  }

  boolean isWakeUp() {
    return datagram == WAKE_UP;
  }
}
