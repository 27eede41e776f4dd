package org.coppice.overlay.stream;

import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;

/**
 * Turns what the source sends into the {@link Rates} that it states: quick to rise, slow to fall.
 * It measures from one keyframe to the next, so that their bursts do not move the figure.
 */
final class RateEstimate {
  /**
   * With nothing to go by, the source's line is taken to suit its stream, up to a common bitrate.
   */
  private static final long MAX_GUESS = 2_000_000;

  private static final long SHORTEST_SPAN_NS = Nanos.millis(1500);
  private static final long LONGEST_SPAN_NS = Nanos.seconds(3);
  private static final double MEAN_OVER_NS = 6.0 * Nanos.SECOND;
  private static final int IP_HEADER_BYTES = 28;

  /** A span this far above the stated rate shows a new rate, and not a busy scene. */
  private static final double STEP = 1.15;

  /** The same for a part of a span, which a keyframe weighs on more. */
  private static final double LEAP = 1.5;

  /** What one child on a data tree was sent over some time. */
  private record Sum(double stripeBytes, double digestBytes, double ns) {
    static final Sum NONE = new Sum(0, 0, 0);

    Sum plus(Sum other, double weight) {
      return new Sum(
          stripeBytes + weight * other.stripeBytes,
          digestBytes + weight * other.digestBytes,
          ns + weight * other.ns);
    }

    /** The first blocks hold a keyframe and little else, so they are spread over a second. */
    Rates rates() {
      double seconds = Math.max(1, ns / Nanos.SECOND);
      return new Rates(
          kilobits(8 * (stripeBytes + digestBytes) / seconds),
          kilobits(8 * digestBytes / seconds),
          false);
    }
  }

  private Rates stated;
  private Sum span = Sum.NONE;
  private Sum past = Sum.NONE;

  RateEstimate(Layout layout, long expectedBitsPerSecond, long uploadBitsPerSecond) {
    long stream =
        expectedBitsPerSecond > 0
            ? expectedBitsPerSecond
            : Math.min(MAX_GUESS, uploadBitsPerSecond / 4);
    long digests = Math.max(16_000, stream / 35);
    stated =
        new Rates(
            kilobits(1.04 * stream / layout.neededTrees() + digests),
            kilobits((double) digests),
            expectedBitsPerSecond <= 0);
  }

  Rates stated() {
    return stated;
  }

  /** Counts a block of a stream that is running, closed this long after the one before. */
  void onBlock(Digest digest, long sinceLastNs) {
    if (span.ns() >= (digest.has(Digest.START) ? SHORTEST_SPAN_NS : LONGEST_SPAN_NS)) {
      endSpan();
    }
    int fragmentBytes = digest.shape().payloadBytes() + IP_HEADER_BYTES + Fragment.HEADER_BYTES;
    Sum block =
        new Sum(
            digest.shape().rows() * fragmentBytes,
            digest.datagramBytes() + IP_HEADER_BYTES,
            (double) sinceLastNs);
    span = span.plus(block, 1);
    if (span.rates().dataTree() > (past.ns() == 0 ? STEP : LEAP) * stated.dataTree()) {
      stated = span.rates();
      past = Sum.NONE;
    }
  }

  private void endSpan() {
    boolean isNew = past.ns() == 0 || span.rates().dataTree() > STEP * stated.dataTree();
    past = span.plus(past, isNew ? 0 : Math.exp(-span.ns() / MEAN_OVER_NS));
    span = Sum.NONE;
    double change = (double) past.rates().dataTree() / stated.dataTree();
    if (stated.isGuess() || change > 1.04 || change < (past.ns() < MEAN_OVER_NS ? 0.98 : 0.94)) {
      stated = past.rates();
    }
  }

  private static long kilobits(double bitsPerSecond) {
    return 1000 * (long) Math.ceil(bitsPerSecond / 1000);
  }
}
