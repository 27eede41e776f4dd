package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Builds the packets that a reader needs before it starts at a keyframe. */
final class Preamble {
  static final int MAX_BYTES = 16 * TsPacket.BYTES;
  private static final int PAYLOAD_BYTES = TsPacket.BYTES - 4;

  private Preamble() {}

  /**
   * Returns null if it would be too long.
   *
   * @param head the keyframe's packets so far
   * @param passedBytes how much of {@code head} lies before the start, and so must be repeated
   */
  static byte @Nullable [] of(
      Tables tables, Track track, byte[] parameterSets, byte[] head, int passedBytes) {
    byte[] sets =
        parameterSets.length == 0 ? parameterSets : packets(parameterSets, new TsPacket(head, 0));
    int room = MAX_BYTES - sets.length - passedBytes;
    if (room < 2 * TsPacket.BYTES) {
      return null;
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(tables.packets(track, room));
    out.writeBytes(sets);
    out.write(head, 0, passedBytes);
    return out.toByteArray();
  }

  /** A PES packet with the keyframe's timestamps, counted so that the keyframe follows on. */
  private static byte[] packets(byte[] data, TsPacket keyframe) {
    ByteArrayOutputStream unit = new ByteArrayOutputStream();
    int start = keyframe.payloadStart();
    unit.write(keyframe.bytes(), start, keyframe.dataStart() - start);
    unit.write(0); // A parameter set's start code has four bytes.
    unit.writeBytes(data);
    int count = (unit.size() + PAYLOAD_BYTES - 1) / PAYLOAD_BYTES;
    // Annex B allows zeros after a unit, which spares stuffing the last packet.
    byte[] pes = Arrays.copyOf(unit.toByteArray(), count * PAYLOAD_BYTES);
    pes[4] = (byte) ((pes.length - 6) >> 8);
    pes[5] = (byte) (pes.length - 6);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = 0; i < count; i++) {
      out.write(TsPacket.SYNC);
      out.write((i == 0 ? 0x40 : 0) | keyframe.pid() >> 8);
      out.write(keyframe.pid());
      out.write(0x10 | ((keyframe.continuity() - count + i) & 15));
      out.write(pes, i * PAYLOAD_BYTES, PAYLOAD_BYTES);
    }
    return out.toByteArray();
  }
}
