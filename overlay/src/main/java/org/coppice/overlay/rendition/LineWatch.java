package org.coppice.overlay.rendition;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.pace.Downlink;
import org.coppice.overlay.time.Nanos;

/**
 * Finds a queue on this node's own downlink. Blocks that come late may have waited at any ancestor,
 * and long round trips may be its uplink's fault. Only the downlink causes both.
 */
final class LineWatch {
  private static final long SUSPECT_NS = Nanos.millis(50);

  /** What ends a test of the line: a short queue, or on a line with none, a block that is stuck. */
  private static final long WARNING_NS = Nanos.millis(70);

  private static final long HELD_UP_NS = Nanos.millis(250);

  /** Enough to give up whatever the picture does not need. */
  private static final long STRAINED_NS = Nanos.millis(100);

  /** More than a keyframe causes on a line that just carries the stream. */
  private static final long JAMMED_NS = Nanos.millis(300);

  /** A process that has been stalled reads its backlog within one look. */
  private static final int LOOKS_TO_BE_STRAINED = 2;

  private static final int LOOKS_TO_BE_JAMMED = 5;
  private static final int RATE_LOOKS = 8;

  private record Look(long atNs, long bytes) {}

  private final Downlink downlink;
  private final List<Look> looks = new ArrayList<>();
  private int strainedLooks;
  private int jammedLooks;
  private int chokedLooks;
  private boolean isThin;

  LineWatch(Downlink downlink) {
    this.downlink = downlink;
  }

  /** {@code isWary}: the node is adding to its load, so the first sign is enough. */
  void look(Lane lane, boolean isWary) {
    long nowNs = lane.context().nowNs();
    looks.add(new Look(nowNs, downlink.streamBytes()));
    if (looks.size() > RATE_LOOKS) {
      looks.remove(0);
    }
    isThin = looks.size() == RATE_LOOKS && 3 * bitsPerSecond() < 2 * lane.cost();
    long lagNs = nowNs - lane.forest().newestNs() < 2 * JAMMED_NS ? lane.pipeline().lagNs() : 0;
    if (isWary || lagNs > SUSPECT_NS) {
      lane.prospects().pingParent();
    }
    long roundTripNs = downlink.queueNs(nowNs);
    long queueNs = Math.min(lagNs, roundTripNs);
    long handedOnNs = lane.pipeline().playout().handedOnNs();
    boolean isHeldUp = lane.isSeated() && nowNs - handedOnNs > HELD_UP_NS;
    boolean isWarned = isWary && (roundTripNs > WARNING_NS || isHeldUp);
    strainedLooks = isWarned || queueNs > STRAINED_NS ? strainedLooks + 1 : 0;
    jammedLooks = queueNs > JAMMED_NS ? jammedLooks + 1 : 0;
    // Behind a deep queue the answer to a ping would take seconds.
    chokedLooks = isThin && lagNs > 2 * STRAINED_NS && lane.isSeated() ? chokedLooks + 1 : 0;
  }

  boolean isStrained() {
    return strainedLooks >= LOOKS_TO_BE_STRAINED || isJammed();
  }

  boolean isJammed() {
    return jammedLooks >= LOOKS_TO_BE_JAMMED || chokedLooks >= LOOKS_TO_BE_STRAINED;
  }

  /** Whether far less comes in than the rendition takes. */
  boolean isThin() {
    return isThin;
  }

  /** What has come in of late. While a queue stands, that is the line's rate. */
  long bitsPerSecond() {
    Look first = looks.get(0);
    Look last = looks.get(looks.size() - 1);
    long spanMs = Math.max(1, (last.atNs() - first.atNs()) / Nanos.MILLISECOND);
    return 8_000 * (last.bytes() - first.bytes()) / spanMs;
  }
}
