package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import java.util.function.Consumer;

/** Puts together the table sections of one PID, and passes on those whose checksum holds. */
final class SectionReader {
  private static final int MAX_SECTION_BYTES = 1024;
  private static final int MIN_SECTION_BYTES = 12;
  private static final int MAX_PACKETS = 8;

  /** A whole section, and the packets that carried it. */
  record Section(byte[] bytes, int length, byte[] packets) {
    int u8(int index) {
      return bytes[index] & 0xFF;
    }

    /** The low {@code count} bits of two bytes. */
    int bits(int index, int count) {
      return (u8(index) << 8 | u8(index + 1)) & ((1 << count) - 1);
    }

    /** Where the checksum begins. */
    int end() {
      return length - 4;
    }
  }

  private final byte[] section = new byte[MAX_SECTION_BYTES];
  private final ByteArrayOutputStream packets = new ByteArrayOutputStream();
  private int filled;

  /** The section's bytes are valid only during the call to {@code onSection}. */
  void onPacket(TsPacket packet, Consumer<Section> onSection) {
    int index = packet.payloadStart();
    int firstNew = TsPacket.BYTES;
    if (packet.startsUnit()) {
      firstNew = Math.min(TsPacket.BYTES, index + 1 + packet.at(index));
      index++;
    }
    if (filled > 0) {
      packets.write(packet.bytes(), packet.offset(), TsPacket.BYTES);
      fill(packet, index, firstNew, onSection);
    }
    if (packets.size() >= MAX_PACKETS * TsPacket.BYTES) {
      filled = 0;
    }
    index = firstNew;
    while (index < TsPacket.BYTES && packet.at(index) != 0xFF) {
      filled = 0;
      packets.reset();
      packets.write(packet.bytes(), packet.offset(), TsPacket.BYTES);
      index = fill(packet, index, TsPacket.BYTES, onSection);
    }
  }

  /** Returns where in the packet the section ended. */
  private int fill(TsPacket packet, int from, int to, Consumer<Section> onSection) {
    for (int index = from; index < to; index++) {
      section[filled++] = (byte) packet.at(index);
      if (filled < 3) {
        continue;
      }
      int length = 3 + ((section[1] & 0x0F) << 8 | (section[2] & 0xFF));
      if (length < MIN_SECTION_BYTES || length > MAX_SECTION_BYTES) {
        filled = 0;
        return to;
      }
      if (filled == length) {
        filled = 0;
        if (crc(section, length) == 0) {
          onSection.accept(new Section(section, length, packets.toByteArray()));
        }
        return index + 1;
      }
    }
    return to;
  }

  /** Puts a section's checksum into its last four bytes. */
  static void seal(byte[] section) {
    int end = section.length - 4;
    int crc = crc(section, end);
    for (int i = 0; i < 4; i++) {
      section[end + i] = (byte) (crc >> (24 - 8 * i));
    }
  }

  /** CRC-32/MPEG-2, which the JDK lacks. It is 0 over a section that ends in its own checksum. */
  static int crc(byte[] bytes, int length) {
    int crc = -1;
    for (int i = 0; i < length; i++) {
      crc ^= bytes[i] << 24;
      for (int bit = 0; bit < 8; bit++) {
        crc = crc << 1 ^ (crc < 0 ? 0x04C11DB7 : 0);
      }
    }
    return crc;
  }
}
