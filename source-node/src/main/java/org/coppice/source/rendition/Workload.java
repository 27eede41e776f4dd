package org.coppice.source.rendition;

import org.coppice.media.convert.Transcoder.Effort;
import org.coppice.overlay.time.Nanos;

/**
 * Keeps the renditions at live. When the transcoder is behind, it leaves pictures out. When that
 * goes on, the work is too much for this machine.
 */
final class Workload {
  private static final long HURRY_NS = Nanos.millis(250);
  private static final long HOPELESS_NS = Nanos.millis(1500);
  private static final long SPAN_NS = Nanos.seconds(4);

  /** One stall, as when the machine wakes up, costs no rendition even if it straddles two spans. */
  private static final int MAX_BAD_SPANS = 3;

  /** Without the last rendition some viewers have no picture at all. */
  private static final int MAX_BAD_SPANS_OF_LAST = 5;

  private static final double MAX_SKIPPED_SHARE = 0.2;

  private long spanStartNs;
  private long picturesBefore;
  private long skippedBefore;
  private boolean wasBehind;
  private int badSpans;

  Workload(long nowNs) {
    spanStartNs = nowNs;
  }

  /** What to spend on input that has waited for so long. */
  Effort effortAfter(long waitedNs) {
    wasBehind |= waitedNs > HURRY_NS;
    return waitedNs > HOPELESS_NS
        ? Effort.NONE
        : waitedNs > HURRY_NS ? Effort.KEYFRAMES : Effort.FULL;
  }

  /** Takes the transcoder's running totals. After a true it judges afresh. */
  boolean isTooMuch(long pictures, long skipped, int renditions, long nowNs) {
    if (nowNs - spanStartNs < SPAN_NS) {
      return false;
    }
    if (skipped - skippedBefore <= MAX_SKIPPED_SHARE * (pictures - picturesBefore)) {
      badSpans = 0;
    } else if (wasBehind) {
      // Otherwise it has only been waiting for a keyframe, after an earlier stall.
      badSpans++;
    }
    spanStartNs = nowNs;
    picturesBefore = pictures;
    skippedBefore = skipped;
    wasBehind = false;
    boolean isTooMuch = badSpans >= (renditions > 1 ? MAX_BAD_SPANS : MAX_BAD_SPANS_OF_LAST);
    badSpans = isTooMuch ? 0 : badSpans;
    return isTooMuch;
  }
}
