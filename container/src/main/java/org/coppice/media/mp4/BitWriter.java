package org.coppice.media.mp4;

import java.io.ByteArrayOutputStream;

/** Writes bits, the highest first. */
final class BitWriter {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private int pending;
  private int pendingCount;

  /** At most 32 bits. */
  BitWriter write(int value, int count) {
    for (int i = count - 1; i >= 0; i--) {
      pending = pending << 1 | (value >> i & 1);
      if (++pendingCount == 8) {
        out.write(pending);
        pendingCount = 0;
      }
    }
    return this;
  }

  /** Takes the bits between two positions of a reader. */
  BitWriter copy(Bits bits, long from, long to) {
    for (long position = from; position < to; position++) {
      write(bits.at(position), 1);
    }
    return this;
  }

  /** Fills the last byte with this bit. */
  BitWriter align(int bit) {
    return write(-bit, -pendingCount & 7);
  }

  byte[] bytes() {
    return align(0).out.toByteArray();
  }

  /** As a NAL unit, with the bytes that keep start codes out of it. */
  byte[] unit() {
    ByteArrayOutputStream unit = new ByteArrayOutputStream();
    int zeros = 0;
    for (byte each : bytes()) {
      if (zeros >= 2 && (each & 0xFF) <= 3) {
        unit.write(3);
        zeros = 0;
      }
      unit.write(each);
      zeros = each == 0 ? zeros + 1 : 0;
    }
    return unit.toByteArray();
  }
}
