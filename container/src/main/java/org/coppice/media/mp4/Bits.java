package org.coppice.media.mp4;

import java.util.Arrays;

/** Reads bits, the highest first. Past the end it gives zeros, and remembers that it did. */
final class Bits {
  private final byte[] bytes;
  private long position;
  private boolean isSpoiled;

  Bits(byte[] bytes, int offset) {
    this.bytes = bytes;
    position = 8L * offset;
  }

  /** Reads a NAL unit past its header, without the bytes that keep start codes out of it. */
  static Bits ofUnit(byte[] unit, int headerBytes) {
    byte[] plain = new byte[unit.length];
    int length = 0;
    int zeros = 0;
    for (byte each : unit) {
      if (zeros < 2 || each != 3) {
        plain[length++] = each;
      }
      zeros = each == 0 ? zeros + 1 : 0;
    }
    return new Bits(Arrays.copyOf(plain, length), headerBytes);
  }

  /** At most 32 bits. */
  int read(int count) {
    int value = 0;
    for (int i = 0; i < count; i++, position++) {
      value = value << 1 | at(position);
    }
    return value;
  }

  int at(long bit) {
    int index = (int) (bit >> 3);
    return index < bytes.length ? bytes[index] >> (7 - (bit & 7)) & 1 : 0;
  }

  long position() {
    return position;
  }

  /** Where a NAL unit's padding begins. */
  long afterLastOne() {
    long end = 8L * bytes.length;
    while (end > 0 && at(end - 1) == 0) {
      end--;
    }
    return end;
  }

  boolean flag() {
    return read(1) == 1;
  }

  void skip(int count) {
    position += count;
  }

  /** An unsigned Exp-Golomb number. */
  int golomb() {
    int zeros = 0;
    while (!flag()) {
      if (++zeros > 30) {
        isSpoiled = true;
        return 0;
      }
    }
    return (1 << zeros) - 1 + read(zeros);
  }

  int signedGolomb() {
    int code = golomb();
    return code % 2 == 1 ? (code + 1) / 2 : -code / 2;
  }

  void skipGolombs(int count) {
    for (int i = 0; i < count && isValid(); i++) {
      golomb();
    }
  }

  /** Whether all that was read was really there. */
  boolean isValid() {
    return !isSpoiled && position <= 8L * bytes.length;
  }
}
