package org.coppice.media.hls;

import org.coppice.media.ts.TsPacket;

/** Keeps continuity counters running on (RFC 8216, 3) around the packets that segments gain. */
final class ContinuityCounters {
  private static final int PIDS = 8192;

  private final byte[] last = new byte[PIDS];
  private final byte[] shift = new byte[PIDS];
  private final boolean[] isInStream = new boolean[PIDS];

  /** Renumbers the next segment in place. Its first {@code addedBytes} are not the stream's. */
  void renumber(byte[] segment, int addedBytes) {
    for (int offset = 0; offset < segment.length; offset += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(segment, offset);
      int pid = packet.pid();
      if (offset < addedBytes) {
        shift[pid]++;
        packet.setContinuity(last[pid] + 1);
      } else {
        if (!isInStream[pid] && shift[pid] != 0) {
          shift[pid] = (byte) (last[pid] + 1 - packet.continuity());
        }
        isInStream[pid] = true;
        packet.setContinuity(packet.continuity() + shift[pid]);
      }
      last[pid] = (byte) packet.continuity();
    }
  }
}
