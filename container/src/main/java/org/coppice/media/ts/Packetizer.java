package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** Cuts tables and pictures into packets, and counts those of each PID. */
final class Packetizer {
  private static final int PAYLOAD_BYTES = TsPacket.BYTES - 4;

  /** Up to the end of its two timestamps, which are filled in later. It states no length. */
  private static final byte[] PES_HEADER = {
    0, 0, 1, (byte) 0xE0, 0, 0, (byte) 0x80, (byte) 0xC0, 10, 0x31, 0, 1, 0, 1, 0x11, 0, 1, 0, 1
  };

  /** H.264 in MPEG-TS needs one before each picture. */
  private static final byte[] DELIMITER = {0, 0, 0, 1, 9, (byte) 0xF0};

  private static final int RANDOM_ACCESS = 0x40;
  private static final int HAS_PCR = 0x10;

  private final byte[] counters = new byte[TsPacket.NULL_PID + 1];

  byte[] section(int pid, byte[] section) {
    byte[] unit = new byte[(section.length / PAYLOAD_BYTES + 1) * PAYLOAD_BYTES];
    Arrays.fill(unit, 1, unit.length, (byte) 0xFF);
    System.arraycopy(section, 0, unit, 1, section.length);
    return packets(pid, unit, new byte[0]);
  }

  /** Takes an H.264 picture with start codes. The PCR may be {@link TsPacket#NO_TIME}. */
  byte[] picture(int pid, byte[] data, long pts, long dts, long pcr, boolean isKeyframe) {
    ByteArrayOutputStream unit = new ByteArrayOutputStream();
    unit.writeBytes(PES_HEADER);
    unit.writeBytes(DELIMITER);
    unit.writeBytes(data);
    boolean hasPcr = pcr != TsPacket.NO_TIME;
    byte flags = (byte) ((isKeyframe ? RANDOM_ACCESS : 0) | (hasPcr ? HAS_PCR : 0));
    byte[] field = hasPcr ? new byte[] {flags, 0, 0, 0, 0, 0x7E, 0} : new byte[] {flags};
    byte[] packets = packets(pid, unit.toByteArray(), field);
    TsPacket first = new TsPacket(packets, 0);
    first.setStamps(pts, dts);
    if (hasPcr) {
      first.setPcr(pcr);
    }
    return packets;
  }

  /** The first packet's adaptation field holds {@code firstField}, and the last one's stuffing. */
  private byte[] packets(int pid, byte[] unit, byte[] firstField) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    byte[] packet = new byte[TsPacket.BYTES];
    int done = 0;
    while (done < unit.length) {
      byte[] field = done == 0 ? firstField : new byte[0];
      int room = PAYLOAD_BYTES - (field.length == 0 ? 0 : 1 + field.length);
      int taken = Math.min(room, unit.length - done);
      Arrays.fill(packet, (byte) 0xFF);
      packet[0] = TsPacket.SYNC;
      packet[1] = (byte) ((done == 0 ? 0x40 : 0) | pid >> 8);
      packet[2] = (byte) pid;
      packet[3] = (byte) ((taken < PAYLOAD_BYTES ? 0x30 : 0x10) | (counters[pid]++ & 15));
      packet[4] = (byte) (PAYLOAD_BYTES - taken - 1);
      packet[5] = 0;
      System.arraycopy(field, 0, packet, 5, field.length);
      System.arraycopy(unit, done, packet, TsPacket.BYTES - taken, taken);
      out.writeBytes(packet);
      done += taken;
    }
    return out.toByteArray();
  }
}
