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
public final class Streams {
  public static final int VIDEO = 0x100;
  public static final int AUDIO = 0x101;
  public static final int H264 = 0x1B;
  public static final int AAC = 0x0F;
  public static final String SETS = "000000016742001e11" + "0000000168ce3880";
  public static final String IDR = "0000016588aa";
  public static final String P_SLICE = "000001419aaa";

  /** Baseline profile, 320 by 240, with CAVLC. */
  public static final String REAL_SETS = "000000016742c00dda0507e4" + "0000000168ce3880";

  /** Puts a keyframe's first slice into its second packet. */
  public static final String LONG_SEI = "0000010605c8" + "55".repeat(200) + "80";

  public static final String AAC_FRAME = "fff14c80015ffc" + "212223";

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final Map<Integer, Integer> counters = new HashMap<>();

  /** One program, from pairs of stream type and PID. */
  public Streams tables(int... tracks) {
    return pat(1).pmt(1, tracks);
  }

  public Streams pat(int programs) {
    ByteBuffer body = ByteBuffer.allocate(4 * programs);
    for (int program = 1; program <= programs; program++) {
      body.putShort((short) program).putShort((short) (0xF000 + program));
    }
    return section(0, 0, 1, body.array());
  }

  public Streams pmt(int program, int... tracks) {
    ByteBuffer body = ByteBuffer.allocate(4 + tracks.length / 2 * 5);
    body.putShort((short) (0xE000 | tracks[1])).putShort((short) 0xF000);
    for (int i = 0; i < tracks.length; i += 2) {
      body.put((byte) tracks[i])
          .putShort((short) (0xE000 | tracks[i + 1]))
          .putShort((short) 0xF000);
    }
    return section(0x1000 + program, 2, program, body.array());
  }

  public Streams picture(long millis, String hex) {
    return pes(VIDEO, 0xE0, millis * 90, hex);
  }

  public Streams sound(long millis) {
    return pes(AUDIO, 0xC0, millis * 90, "fff15080");
  }

  /** Sound states its length, and pictures do not. */
  public Streams pes(int pid, int streamId, long pts, String hex) {
    byte[] data = HexFormat.of().parseHex(hex);
    ByteBuffer pes = ByteBuffer.allocate(14 + data.length).putInt(0x100 | streamId);
    pes.putShort((short) (streamId == 0xC0 ? 8 + data.length : 0));
    pes.putShort((short) 0x8080).put((byte) 5);
    pes.put((byte) (0x21 | pts >> 29 & 0x0E));
    pes.putShort((short) (pts >> 14 | 1)).putShort((short) (pts << 1 | 1));
    return packets(pid, pes.put(data).array());
  }

  /** 25 pictures a second and AAC at 48 kHz, of which either may be missing. */
  public Streams show(long fromMillis, long toMillis, long keyframeMillis, boolean hasSound) {
    for (long millis = fromMillis; millis < toMillis; millis += 40) {
      if (keyframeMillis > 0) {
        boolean isKeyframe = (millis - fromMillis) % keyframeMillis == 0;
        picture(millis, isKeyframe ? REAL_SETS + LONG_SEI + IDR : P_SLICE);
      }
      for (long frame = (millis * 3 + 63) / 64;
          hasSound && frame * 64 < (millis + 40) * 3;
          frame++) {
        pes(AUDIO, 0xC0, frame * 1920, AAC_FRAME);
      }
    }
    return this;
  }

  /** A packet with nothing but a PCR. */
  public Streams pcr(int pid, long millis) {
    ByteBuffer packet = ByteBuffer.allocate(TsPacket.BYTES);
    packet.putInt(0x47000020 | pid << 8 | (counters.getOrDefault(pid, 0) - 1) & 15);
    packet.put((byte) 183).put((byte) 0x10).putLong(millis * 90 << 31);
    out.writeBytes(packet.array());
    return this;
  }

  public byte[] bytes() {
    return out.toByteArray();
  }

  public static List<TsPacket> packetsOf(byte[] bytes) {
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
