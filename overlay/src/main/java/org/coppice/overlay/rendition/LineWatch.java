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

  LineWatch(Downlink downlink) {
    this.downlink = downlink;
  }

  /** {@code isWary}: the node has just added to its load, and must not miss the first sign. */
  void look(Lane lane, boolean isWary) {
    long nowNs = lane.context().nowNs();
    long lagNs = lane.pipeline().lagNs();
    if (isWary || (lagNs > SUSPECT_NS && nowNs - lane.forest().newestNs() < Nanos.SECOND)) {
      lane.prospects().pingParent();
    }
    long queueNs = Math.min(lagNs, downlink.queueNs(nowNs));
    strainedLooks = queueNs > STRAINED_NS ? strainedLooks + 1 : 0;
    jammedLooks = queueNs > JAMMED_NS ? jammedLooks + 1 : 0;
    looks.add(new Look(nowNs, downlink.streamBytes()));
    if (looks.size() > RATE_LOOKS) {
      looks.remove(0);
    }
  }

  boolean isStrained() {
    return strainedLooks >= LOOKS_TO_BE_STRAINED;
  }

  boolean isJammed() {
    return jammedLooks >= LOOKS_TO_BE_JAMMED;
  }

  /** What has come in of late. While a queue stands, that is the line's rate. */
  long bitsPerSecond() {
    Look first = looks.get(0);
    Look last = looks.get(looks.size() - 1);
    return 8_000
        * (last.bytes() - first.bytes())
        / Math.max(1, (last.atNs() - first.atNs()) / Nanos.MILLISECOND);
  }
}
