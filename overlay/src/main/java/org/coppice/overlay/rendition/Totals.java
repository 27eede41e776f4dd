package org.coppice.overlay.rendition;

import org.coppice.overlay.api.StreamStatus;

/** A player's counts of blocks over all the renditions that it has read, so that none falls. */
final class Totals {
  private Lane lane;

  /** What is to be added to the present rendition's own counts. */
  private StreamStatus carried = StreamStatus.NONE;

  Totals(Lane first) {
    lane = first;
  }

  StreamStatus follow(Lane read) {
    StreamStatus now = read.pipeline().status();
    if (!read.equals(lane)) {
      carried = sum(sum(lane.pipeline().status(), carried, 1), now, -1);
      lane = read;
    }
    return sum(now, carried, 1);
  }

  /** The rate and the times are the first's. */
  private static StreamStatus sum(StreamStatus first, StreamStatus second, int sign) {
    return new StreamStatus(
        first.delivered() + sign * second.delivered(),
        first.lost() + sign * second.lost(),
        first.byFec() + sign * second.byFec(),
        first.byParent() + sign * second.byParent(),
        first.byGossip() + sign * second.byGossip(),
        first.bytes() + sign * second.bytes(),
        first.bitsPerSecond(),
        first.delayNs(),
        first.deadlineNs());
  }
}
