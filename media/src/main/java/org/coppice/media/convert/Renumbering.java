package org.coppice.media.convert;

import java.io.IOException;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsSink;

/** Makes the continuity counters of MPEG-TS run on, though each start of a muxer resets them. */
final class Renumbering implements TsSink {
  private static final int HAS_PAYLOAD = 0x10;

  private final TsSink sink;
  private final byte[] nextCounters = new byte[1 << 13];

  Renumbering(TsSink sink) {
    this.sink = sink;
  }

  @Override
  public void accept(byte[] packets) throws IOException {
    for (int offset = 0; offset < packets.length; offset += TsPacket.BYTES) {
      int pid = new TsPacket(packets, offset).pid();
      int flags = packets[offset + 3] & 0xF0;
      // A packet without payload repeats the counter.
      int counter = (flags & HAS_PAYLOAD) != 0 ? nextCounters[pid]++ : nextCounters[pid] - 1;
      packets[offset + 3] = (byte) (flags | (counter & 15));
    }
    sink.accept(packets);
  }
}
