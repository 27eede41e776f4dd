package org.coppice.fuzz;

import static org.coppice.fuzz.Inputs.hex;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.coppice.media.ts.PacketReader;
import org.coppice.media.ts.TakeSplicer;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;

/** MPEG-TS, as the source reads, splices and scans it. The spans must cover every byte once. */
final class TsTarget implements Target {
  @Override
  public boolean accepts(byte[] input) throws IOException {
    PacketReader reader = new PacketReader(new ByteArrayInputStream(input));
    byte[] packets = reader.isTransportStream() ? reader.read() : null;
    if (packets == null) {
      return false;
    }
    signTables(packets);
    TakeSplicer splicer = new TakeSplicer();
    TsScanner scanner = new TsScanner();
    boolean canStart = false;
    for (int take = 0; take < 2; take++) {
      byte[] copy = packets.clone();
      splicer.nextTake();
      splicer.splice(copy);
      int covered = 0;
      for (TsScanner.Span span : scanner.scan(copy)) {
        covered += span.offset() == covered ? span.length() : 0;
        canStart |= span.preamble() != null;
      }
      if (covered != copy.length) {
        throw new AssertionError("the spans cover " + covered + " of " + copy.length + " bytes");
      }
    }
    scanner.tablePackets();
    return canStart;
  }

  /** Mends the CRC of each table that fits one packet, or no changed table would be read. */
  static void signTables(byte[] packets) {
    for (int at = 0; at < packets.length; at += TsPacket.BYTES) {
      int end = at + 8 + (packets[at + 7] & 0xFF) - 4;
      if ((packets[at + 6] & 0xFF) != 0xB0 || end < at + 8 || end + 4 > at + TsPacket.BYTES) {
        continue;
      }
      int crc = -1;
      for (int bit = 8 * (at + 5); bit < 8 * end; bit++) {
        boolean carries = (crc >>> 31) != (packets[bit / 8] >> (7 - bit % 8) & 1);
        crc = crc << 1 ^ (carries ? 0x04C11DB7 : 0);
      }
      ByteBuffer.wrap(packets).putInt(end, crc);
    }
  }

  @Override
  public List<byte[]> seeds() {
    return List.of(
        stream("1b", "000000016742c01e 0000000168ce 000000016588"),
        stream("24", "000000014001 000000014201 000000014401 000000012601"),
        stream("02", "000001b3 14 00000100 0008"),
        stream("0f", "fff15080"));
  }

  /** A PAT, a PMT with one track, and one unit with a clock and both timestamps. */
  static byte[] stream(String trackType, String unit) {
    return Inputs.join(
        packet("47400010 00 00b00d 0001c10000 0001f000"),
        packet("47500010 00 02b012 0001c10000 e100f000" + trackType + "e100f000"),
        packet("47410030 0750000000007e00 000001e0 0000 80c00a 3100010001 1100010001" + unit),
        packet("47010011"));
  }

  static byte[] packet(String start) {
    return Arrays.copyOf(hex(start + "ff".repeat(TsPacket.BYTES)), TsPacket.BYTES);
  }
}
