package org.coppice.media.mp4;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;

/** Writes one box (ISO/IEC 14496-12), field by field. */
final class Box {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  Box(String type) {
    u32(0).text(type);
  }

  /** A box that begins with a version and flags. */
  static Box full(String type, int version, int flags) {
    return new Box(type).u32(version << 24 | flags);
  }

  Box u8(int value) {
    out.write(value);
    return this;
  }

  Box u16(int value) {
    return u8(value >> 8).u8(value);
  }

  Box u32(int value) {
    return u16(value >> 16).u16(value);
  }

  Box u64(long value) {
    return u32((int) (value >> 32)).u32((int) value);
  }

  Box zeros(int count) {
    return add(new byte[count]);
  }

  Box text(String text) {
    return add(text.getBytes(StandardCharsets.UTF_8));
  }

  Box add(byte[] bytes) {
    out.write(bytes, 0, bytes.length);
    return this;
  }

  Box add(Box child) {
    return add(child.bytes());
  }

  byte[] bytes() {
    byte[] bytes = out.toByteArray();
    putInt(bytes, 0, bytes.length);
    return bytes;
  }

  static void putInt(byte[] bytes, int index, int value) {
    for (int i = 0; i < 4; i++) {
      bytes[index + i] = (byte) (value >> (24 - 8 * i));
    }
  }
}
