package org.coppice.media.ts;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Gives a PAT or a PMT a new version when a take begins with other contents under the old one, as
 * an encoder does that comes back with another codec. Players would not read it otherwise. The
 * first take is never changed, nor is a table of more than one packet.
 */
public final class TableVersions {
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

  public void nextTake() {
    tables.values().forEach(table -> table.isSeenInTake = false);
  }

  /** Rewrites whole packets in place. */
  public void mend(byte[] packets) {
    for (int offset = 0; offset + TsPacket.BYTES <= packets.length; offset += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(packets, offset);
      // No adaptation field, and a section right after the pointer to it.
      if (packet.startsUnit() && (packets[offset + 3] & 0x30) == 0x10 && packets[offset + 4] == 0) {
        int start = offset + SECTION_START;
        int length = 3 + ((packet.at(SECTION_START + 1) & 15) << 8 | packet.at(SECTION_START + 2));
        if (packets[start] == (packet.pid() == 0 ? PAT : PMT)
            && length >= CONTENTS_AT + CRC_BYTES
            && length <= TsPacket.BYTES - SECTION_START) {
          byte[] section = Arrays.copyOfRange(packets, start, start + length);
          mendSection(section);
          System.arraycopy(section, 0, packets, start, length);
        }
      }
    }
  }

  private void mendSection(byte[] section) {
    int key = section[0] == PAT ? 0 : (section[3] & 0xFF) << 8 | (section[4] & 0xFF);
    if (SectionReader.crc(section, section.length) != 0
        || (tables.size() >= MAX_TABLES && !tables.containsKey(key))) {
      return;
    }
    Table table = tables.computeIfAbsent(key, unused -> new Table());
    byte[] contents = Arrays.copyOfRange(section, CONTENTS_AT, section.length - CRC_BYTES);
    int stated = section[VERSION_AT] >> 1 & (VERSIONS - 1);
    boolean keepsVersion = (stated + table.shift) % VERSIONS == table.version;
    if (!table.isSeenInTake && keepsVersion && !Arrays.equals(contents, table.contents)) {
      table.shift = (table.shift + 1) % VERSIONS;
    }
    table.isSeenInTake = true;
    table.contents = contents;
    table.version = (stated + table.shift) % VERSIONS;
    if (table.shift != 0) {
      section[VERSION_AT] = (byte) ((section[VERSION_AT] & 0xC1) | table.version << 1);
      SectionReader.seal(section);
    }
  }
}
