package org.coppice.media.ts;

import java.util.HashMap;
import java.util.Map;

/**
 * Joins takes, such as the passes of a loop or the connections of an encoder, into one stream whose
 * timestamps and continuity counters run on. The first take is never changed, nor is a stream
 * without timestamps.
 */
public final class TakeSplicer {
  private static final long DEFAULT_UNIT_TICKS = TsPacket.TICKS_PER_SECOND / 25;

  /** One PID, of which there are at most 8,192. */
  private static final class Lane {
    int nextCounter = -1;
    int counterShift;
    boolean seenInTake;
    long firstDts = TsPacket.NO_TIME;
    long lastDts;
    long lastUnitTicks;
    int lastUnitBytes;

    void onUnit(TsPacket packet, long dts) {
      int bytes = packet.startsVideoPes() ? 0 : packet.pesLength();
      long step = TsPacket.ticksBetween(lastDts, dts);
      if (firstDts == TsPacket.NO_TIME) {
        firstDts = dts;
        lastUnitTicks = DEFAULT_UNIT_TICKS;
      } else if (step > 0 && step <= TsPacket.TICKS_PER_SECOND) {
        // A PES packet of sound holds several frames, and a file's last one usually fewer.
        lastUnitTicks = bytes < lastUnitBytes ? step * bytes / lastUnitBytes : step;
      }
      lastDts = dts;
      lastUnitBytes = bytes;
    }
  }

  private final Map<Integer, Lane> lanes = new HashMap<>();
  private long takeStart = TsPacket.NO_TIME;
  private boolean takeHasTime;
  private boolean splicing;
  private long shiftTicks;

  /** Says that the next packets come from another beginning. */
  public void nextTake() {
    if (takeHasTime) {
      takeStart +=
          lanes.values().stream()
              .filter(lane -> lane.firstDts != TsPacket.NO_TIME)
              .mapToLong(
                  lane -> TsPacket.ticksBetween(lane.firstDts, lane.lastDts) + lane.lastUnitTicks)
              .max()
              .orElse(0);
      splicing |= lanes.values().stream().anyMatch(lane -> lane.firstDts != TsPacket.NO_TIME);
    }
    takeHasTime = false;
    for (Lane lane : lanes.values()) {
      lane.seenInTake = false;
      lane.firstDts = TsPacket.NO_TIME;
    }
  }

  /** Rewrites whole packets in place. */
  public void splice(byte[] packets) {
    for (int offset = 0; offset < packets.length; offset += TsPacket.BYTES) {
      TsPacket packet = new TsPacket(packets, offset);
      if (packet.pid() != TsPacket.NULL_PID) {
        Lane lane = lanes.computeIfAbsent(packet.pid(), pid -> new Lane());
        carryOnCounter(packet, lane);
        carryOnTime(packet, lane);
      }
    }
  }

  private void carryOnCounter(TsPacket packet, Lane lane) {
    if (!lane.seenInTake) {
      lane.seenInTake = true;
      // A packet without payload repeats the counter.
      int expected = lane.nextCounter - (packet.hasPayload() ? 0 : 1);
      lane.counterShift = splicing && lane.nextCounter >= 0 ? expected - packet.continuity() : 0;
    }
    packet.setContinuity(packet.continuity() + lane.counterShift);
    lane.nextCounter = packet.continuity() + 1;
  }

  private void carryOnTime(TsPacket packet, Lane lane) {
    long dts = packet.dts();
    long stamp = packet.pcr() == TsPacket.NO_TIME ? dts : packet.pcr();
    if (stamp == TsPacket.NO_TIME) {
      return;
    }
    if (!takeHasTime) {
      takeHasTime = true;
      takeStart = splicing ? takeStart : stamp;
      shiftTicks = takeStart - stamp;
    }
    if (dts != TsPacket.NO_TIME) {
      lane.onUnit(packet, dts);
    }
    if (splicing) {
      packet.shiftTimes(shiftTicks);
    }
  }
}
