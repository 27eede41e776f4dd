package org.coppice.overlay.stream;

import org.coppice.overlay.api.Rung;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.time.RateMeter;
import org.coppice.overlay.time.Smoothed;

/** Counts a channel's blocks for the status. */
final class BlockCounts {
  private final RateMeter meter;
  private final Smoothed delay = new Smoothed(0.05, 0);
  private long delivered;
  private long lost;
  private long byFec;
  private long byParent;
  private long byGossip;
  private long bytes;

  BlockCounts(long nowNs) {
    meter = new RateMeter(nowNs);
  }

  void onDelivered(int length, Rung rung, long nowNs) {
    delivered++;
    bytes += length;
    meter.add(length, nowNs);
    byParent += rung == Rung.PARENT ? 1 : 0;
    byGossip += rung == Rung.GOSSIP ? 1 : 0;
  }

  void onDelay(long ageNs) {
    delay.add((double) ageNs);
  }

  void onSavedByParity() {
    byFec++;
  }

  void onLost() {
    lost++;
  }

  StreamStatus status(long deadlineNs, long nowNs) {
    return new StreamStatus(
        delivered,
        lost,
        byFec,
        byParent,
        byGossip,
        bytes,
        meter.bitsPerSecond(nowNs),
        (long) delay.mean(),
        deadlineNs);
  }
}
