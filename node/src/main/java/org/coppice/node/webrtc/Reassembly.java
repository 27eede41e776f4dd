package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.coppice.overlay.wire.Wire;
import org.jspecify.annotations.Nullable;

/** Joins a message that a browser cut into DATA chunks, whose sequence numbers are consecutive. */
final class Reassembly {
  static final int LAST = 1;
  static final int FIRST = 2;

  private static final int MAX_PARTS = 16;

  private record Part(int tsn, int flags, byte[] bytes) {}

  private final @Nullable Part[] parts = new Part[MAX_PARTS];
  private final Consumer<Drop> drops;

  Reassembly(Consumer<Drop> drops) {
    this.drops = drops;
  }

  /** Returns the message that this part completes, if any. */
  byte @Nullable [] add(int tsn, int flags, byte[] bytes) {
    if (bytes.length > Wire.MAX_DATAGRAM_BYTES) {
      drops.accept(Drop.TOO_LONG);
      return null;
    }
    if ((flags & (FIRST | LAST)) == (FIRST | LAST)) {
      return bytes;
    }
    if (parts[slot(tsn)] != null) {
      drops.accept(Drop.INCOMPLETE);
    }
    parts[slot(tsn)] = new Part(tsn, flags, bytes);
    int before = distanceTo(FIRST, tsn, -1);
    int after = distanceTo(LAST, tsn, 1);
    return before < 0 || after < 0 ? null : take(tsn - before, before + 1 + after);
  }

  /** How many steps away the part with this flag is, or -1 if one on the way is missing. */
  private int distanceTo(int flag, int from, int step) {
    for (int distance = 0; ; distance++) {
      int tsn = from + distance * step;
      Part part = parts[slot(tsn)];
      if (part == null || part.tsn() != tsn) {
        return -1;
      }
      if ((part.flags() & flag) != 0) {
        return distance;
      }
    }
  }

  private byte @Nullable [] take(int firstTsn, int count) {
    ByteBuffer message = ByteBuffer.allocate(Wire.MAX_DATAGRAM_BYTES);
    boolean fits = true;
    for (int i = 0; i < count; i++) {
      byte[] bytes = Objects.requireNonNull(parts[slot(firstTsn + i)]).bytes();
      parts[slot(firstTsn + i)] = null;
      fits &= bytes.length <= message.remaining();
      if (fits) {
        message.put(bytes);
      }
    }
    if (!fits) {
      drops.accept(Drop.TOO_LONG);
      return null;
    }
    return Arrays.copyOf(message.array(), message.position());
  }

  private static int slot(int tsn) {
    return tsn & (MAX_PARTS - 1);
  }
}
