package org.coppice.source.feed;

import org.coppice.overlay.time.Nanos;

/**
 * Decides when each piece goes out.
 *
 * <p>A recording goes at the speed of its timestamps. An input of unknown pace goes as it comes, at
 * up to twice that speed, so a live writer's hiccup leaves no lasting delay. Once it is seconds
 * ahead of the clock it is no live writer, and counts as a recording.
 *
 * <p>What may be live makes up for a stall: it goes at twice the speed, whatever it counts as,
 * until it is as early as it has ever been. What floods in after a stall is no proof of a
 * recording.
 */
final class Metronome {
  private static final long MAX_LEAD_NS = Nanos.seconds(3);

  /** How much lost time is made up at once. Any more is written off. */
  private static final long SLACK_NS = Nanos.millis(250);

  /** Playing runs 200 ppm fast, so that no backlog builds behind a writer whose clock does too. */
  private static final long DRIFT_DIVISOR = 5000;

  private static final long MAX_ARREARS_NS = Nanos.seconds(60);
  private static final long MAX_SLOWNESS_NS = Nanos.seconds(2);
  private static final long MAX_UNTIMED_BITS_PER_SECOND = 4_000_000;

  private final long uploadBitsPerSecond;
  private Pace pace;
  private boolean isRecording;
  private boolean hasArrived;
  private long leadNs;
  private long arrivalNs;
  private boolean hasSent;
  private long sentDueNs;
  private long slownessNs;

  /** How much later the stream goes out than it did at its best. */
  private long arrearsNs;

  private long waitingPieces;

  /** The pieces to go until the take's first has gone. The pause before that is no stall. */
  private long piecesBeforeTake;

  Metronome(Pace pace, long uploadBitsPerSecond) {
    this.pace = pace;
    this.uploadBitsPerSecond = uploadBitsPerSecond;
    onNewTake(pace);
  }

  void onNewTake(Pace takePace) {
    pace = takePace;
    isRecording = pace == Pace.RECORDED || pace == Pace.SEGMENTED;
    piecesBeforeTake = waitingPieces + 1;
    hasArrived = false;
  }

  void onArrival(Piece piece, long nowNs) {
    long behindNs = hasArrived ? nowNs - arrivalNs : Long.MAX_VALUE;
    leadNs = Math.max(0, leadNs + playingNs(piece, liveUntimedRate()) - behindNs);
    hasArrived = true;
    waitingPieces++;
    arrivalNs = nowNs;
    isRecording |= leadNs > MAX_LEAD_NS;
  }

  /** The writer has filled the queue, or has finished. Only a recording does so far ahead. */
  void onWriterHalt() {
    isRecording |= leadNs > 2 * SLACK_NS;
  }

  /** A piece that has arrived will never be sent. */
  void onDropped() {
    waitingPieces--;
    piecesBeforeTake = Math.max(1, piecesBeforeTake - 1);
  }

  /** How long the next piece must still wait. */
  long waitNs(Piece piece, long nowNs) {
    return pace == Pace.LIVE ? 0 : dueNs(piece, nowNs) - nowNs;
  }

  void onSent(Piece piece, long nowNs) {
    long dueNs = dueNs(piece, nowNs);
    long writtenOffNs = hasSent ? dueNs - sentDueNs - costNs(piece) : 0;
    if (pace == Pace.RECORDED || pace == Pace.SEGMENTED) {
      // One long stall, such as a server's outage, counts for little.
      slownessNs = Math.max(0, slownessNs + Math.min(SLACK_NS, writtenOffNs) - piece.stepNs() / 50);
    }
    // Segments that run out briefly, or while catching up, come later for good. They are spread
    // out.
    boolean isLaterForGood =
        pace == Pace.SEGMENTED && writtenOffNs > 0 && (arrearsNs > 0 || writtenOffNs < SLACK_NS);
    if (pace == Pace.RECORDED || !piece.isTimed() || piecesBeforeTake > 0 || isLaterForGood) {
      arrearsNs = 0;
    } else {
      long lostNs = dueNs - sentDueNs - playingNs(piece, liveUntimedRate());
      arrearsNs = Math.max(0, Math.min(MAX_ARREARS_NS, arrearsNs + lostNs));
    }
    waitingPieces--;
    piecesBeforeTake--;
    sentDueNs = dueNs;
    hasSent = true;
  }

  /** Whether a recording keeps coming more slowly than it plays. */
  boolean isStarved() {
    return slownessNs > MAX_SLOWNESS_NS;
  }

  private long dueNs(Piece piece, long nowNs) {
    if (!hasSent) {
      return isRecording ? nowNs : nowNs - SLACK_NS;
    }
    return nowNs + Math.max(sentDueNs + costNs(piece) - nowNs, -SLACK_NS);
  }

  private long costNs(Piece piece) {
    if (isRecording) {
      // Without timestamps there is no real time: take a rate that leaves room for three children.
      long ns = playingNs(piece, Math.min(MAX_UNTIMED_BITS_PER_SECOND, uploadBitsPerSecond / 4));
      return Math.max(ns / 2, ns - arrearsNs);
    }
    return piece.isTimed() ? piece.stepNs() / 2 : playingNs(piece, liveUntimedRate());
  }

  /** The most that the upload can carry once, with parity and headers. */
  private long liveUntimedRate() {
    return uploadBitsPerSecond * 3 / 4;
  }

  private static long playingNs(Piece piece, long untimedBitsPerSecond) {
    return piece.isTimed()
        ? piece.stepNs() - piece.stepNs() / DRIFT_DIVISOR
        : piece.length() * 8L * Nanos.SECOND / untimedBitsPerSecond;
  }
}
