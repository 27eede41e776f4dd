package org.coppice.source.feed;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.CRC32;
import org.coppice.media.ts.TsPacket;

/**
 * Gives a PAT or a PMT a new version when a take begins with other contents under the old one, as
 * an encoder does that comes back with another codec. Players would not read it otherwise. The
 * first take is never changed, nor is a table of more than one packet.
 */
final class TableVersions {
  private static final int PAT = 0;
  private static final int PMT = 2;
  private static final int VERSIONS = 32;
  private static final int SECTION_START = 5;
  private static final int VERSION_AT = 5;
  private static final int CONTENTS_AT = 8;
  private static final int CRC_BYTES = 4;
  private static final int MAX_TABLES = 256;

  private static final class Table {
    byte[] contents = new byte[0];
    int version = -1;
    int shift;
    boolean isSeenInTake;
  }

  /** By program number, which is 0 for no program and so stands for the PAT. */
  private final Map<Integer, Table> tables = new HashMap<>();

  void nextTake() {
    tables.values().forEach(table -> table.isSeenInTake = false);
  }

  /** Rewrites whole packets in place. */
  void mend(byte[] packets) {
    for (int offset = 0; offset < packets.length; offset += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(packets, offset);
      // No adaptation field, and a section right after the pointer to it.
      if (packet.startsUnit() && (packets[offset + 3] & 0x30) == 0x10 && packets[offset + 4] == 0) {
        int start = offset + SECTION_START;
        int length = 3 + (ByteBuffer.wrap(packets).getShort(start + 1) & 0xFFF);
        if (packets[start] == (packet.pid() == 0 ? PAT : PMT)
            && length >= CONTENTS_AT + CRC_BYTES
            && length <= TsPacket.BYTES - SECTION_START) {
          mend(ByteBuffer.wrap(packets).slice(start, length));
        }
      }
    }
  }

  private void mend(ByteBuffer section) {
    int key = section.get(0) == PAT ? 0 : Short.toUnsignedInt(section.getShort(3));
    int end = section.limit() - CRC_BYTES;
    if (crc(section, end) != section.getInt(end)
        || (tables.size() >= MAX_TABLES && !tables.containsKey(key))) {
      return;
    }
    Table table = tables.computeIfAbsent(key, unused -> new Table());
    byte[] contents = new byte[end - CONTENTS_AT];
    section.get(CONTENTS_AT, contents);
    int stated = section.get(VERSION_AT) >> 1 & (VERSIONS - 1);
    boolean keepsVersion = (stated + table.shift) % VERSIONS == table.version;
    if (!table.isSeenInTake && keepsVersion && !Arrays.equals(contents, table.contents)) {
      table.shift = (table.shift + 1) % VERSIONS;
    }
    table.isSeenInTake = true;
    table.contents = contents;
    table.version = (stated + table.shift) % VERSIONS;
    if (table.shift != 0) {
      section.put(VERSION_AT, (byte) ((section.get(VERSION_AT) & 0xC1) | table.version << 1));
      section.putInt(end, crc(section, end));
    }
  }

  /** The checksum of MPEG-2 is the JDK's with the bits in the other order, and not inverted. */
  private static int crc(ByteBuffer section, int length) {
    CRC32 mirrored = new CRC32();
    for (int i = 0; i < length; i++) {
      mirrored.update(Integer.reverse(section.get(i)) >>> 24);
    }
    return ~Integer.reverse((int) mirrored.getValue());
  }
}
