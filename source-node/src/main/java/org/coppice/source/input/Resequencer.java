package org.coppice.source.input;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** Puts the payloads of RTP back in order, and drops repeats. What is in order never waits. */
final class Resequencer {
  /** How long the packets after a gap wait for it to be filled. */
  static final long PATIENCE_NS = Nanos.millis(150);

  /** A number further from the next than this belongs to a new beginning. */
  static final int WINDOW = 512;

  /** After a pause this long, so does any number. */
  private static final long PAUSE_NS = Nanos.SECOND;

  private record Held(RtpPacket packet, long arrivalNs) {}

  private final NavigableMap<Long, Held> held = new TreeMap<>();
  private final Consumer<byte[]> sink;
  private @Nullable RtpPacket last;
  private long lastNs;

  /** Counts on past the 16 bits of the wire. */
  private long next;

  Resequencer(Consumer<byte[]> sink) {
    this.sink = sink;
  }

  void onPacket(RtpPacket packet, long nowNs) {
    int ahead = (short) (packet.sequence() - next);
    if (beginsAnew(packet) || Math.abs(ahead) > WINDOW || nowNs - lastNs > PAUSE_NS) {
      flush();
      next = packet.sequence();
      ahead = 0;
    }
    last = packet;
    lastNs = nowNs;
    if (ahead >= 0) {
      held.putIfAbsent(next + ahead, new Held(packet, nowNs));
    }
    onTime(nowNs);
  }

  void onTime(long nowNs) {
    while (isHolding()
        && (held.firstKey() == next
            || nowNs - held.firstEntry().getValue().arrivalNs() >= PATIENCE_NS)) {
      releaseFirst();
    }
  }

  boolean isHolding() {
    return !held.isEmpty();
  }

  /** Gives up on every gap. */
  void flush() {
    while (isHolding()) {
      releaseFirst();
    }
  }

  /** Another sender's packet does, and so does each of a sender that does not count them. */
  private boolean beginsAnew(RtpPacket packet) {
    return last == null
        || !packet.isOfSameStream(last)
        || (packet.sequence() == last.sequence() && !packet.payload().equals(last.payload()));
  }

  private void releaseFirst() {
    Map.Entry<Long, Held> first = held.pollFirstEntry();
    next = first.getKey() + 1;
    sink.accept(first.getValue().packet().payloadBytes());
  }
}
