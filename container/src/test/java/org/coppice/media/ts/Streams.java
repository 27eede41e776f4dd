package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Writes MPEG-TS by the letter of the standard, for tests. */
final class Streams {
  static final int VIDEO = 0x100;
  static final int AUDIO = 0x101;
  static final int H264 = 0x1B;
  static final int AAC = 0x0F;
  static final String SETS = "000000016742001e11" + "0000000168ce3880";
  static final String IDR = "0000016588aa";
  static final String P_SLICE = "000001419aaa";

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final Map<Integer, Integer> counters = new HashMap<>();

  /** One program, from pairs of stream type and PID. */
  Streams tables(int... tracks) {
    return pat(1).pmt(1, tracks);
  }

  Streams pat(int programs) {
    ByteBuffer body = ByteBuffer.allocate(4 * programs);
    for (int program = 1; program <= programs; program++) {
      body.putShort((short) program).putShort((short) (0xF000 + program));
    }
    return section(0, 0, 1, body.array());
  }

  Streams pmt(int program, int... tracks) {
    ByteBuffer body = ByteBuffer.allocate(4 + tracks.length / 2 * 5);
    body.putShort((short) (0xE000 | tracks[1])).putShort((short) 0xF000);
    for (int i = 0; i < tracks.length; i += 2) {
      body.put((byte) tracks[i])
          .putShort((short) (0xE000 | tracks[i + 1]))
          .putShort((short) 0xF000);
    }
    return section(0x1000 + program, 2, program, body.array());
  }

  Streams picture(long millis, String hex) {
    return pes(VIDEO, 0xE0, millis * 90, hex);
  }

  Streams sound(long millis) {
    return pes(AUDIO, 0xC0, millis * 90, "fff15080");
  }

  Streams pes(int pid, int streamId, long pts, String hex) {
    byte[] data = HexFormat.of().parseHex(hex);
    ByteBuffer pes = ByteBuffer.allocate(14 + data.length).putInt(0x100 | streamId);
    pes.putShort((short) 0).putShort((short) 0x8080).put((byte) 5);
    pes.put((byte) (0x21 | pts >> 29 & 0x0E));
    pes.putShort((short) (pts >> 14 | 1)).putShort((short) (pts << 1 | 1));
    return packets(pid, pes.put(data).array());
  }

  /** A packet with nothing but a PCR. */
  Streams pcr(int pid, long millis) {
    ByteBuffer packet = ByteBuffer.allocate(TsPacket.BYTES);
    packet.putInt(0x47000020 | pid << 8 | (counters.getOrDefault(pid, 0) - 1) & 15);
    packet.put((byte) 183).put((byte) 0x10).putLong(millis * 90 << 31);
    out.writeBytes(packet.array());
    return this;
  }

  byte[] bytes() {
    return out.toByteArray();
  }

  static List<TsPacket> packetsOf(byte[] bytes) {
    return IntStream.range(0, bytes.length / TsPacket.BYTES)
        .mapToObj(i -> new TsPacket(bytes, i * TsPacket.BYTES))
        .toList();
  }

  private Streams section(int pid, int table, int id, byte[] body) {
    ByteBuffer section = ByteBuffer.allocate(12 + body.length).put((byte) table);
    section.putShort((short) (0xB000 | 9 + body.length)).putShort((short) id);
    section.put((byte) 0xC1).putShort((short) 0).put(body);
    section.putInt(SectionReader.crc(section.array(), section.position()));
    return packets(pid, ByteBuffer.allocate(13 + body.length).put(1, section.array()).array());
  }

  private Streams packets(int pid, byte[] unit) {
    for (int done = 0; done < unit.length; done += 184) {
      byte[] packet = new byte[TsPacket.BYTES];
      Arrays.fill(packet, (byte) 0xFF);
      int counter = (counters.merge(pid, 1, Integer::sum) - 1) & 15;
      ByteBuffer.wrap(packet)
          .putInt(0x47000010 | (done == 0 ? 0x400000 : 0) | pid << 8 | counter)
          .put(unit, done, Math.min(184, unit.length - done));
      out.writeBytes(packet);
    }
    return this;
  }
}
