package org.coppice.source;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.coppice.node.dashboard.Hint;
import org.coppice.overlay.time.Nanos;
import org.coppice.source.feed.Piece;
import org.jspecify.annotations.Nullable;

/**
 * Warns when keyframes are rare, since a viewer can start, recover or change rendition only at one.
 * It counts in the stream's own time, so a stall of the input is no gap.
 */
final class KeyframeAdvice {
  /** Lets a setting of 4 s pass, but not 250 frames at 60 a second. */
  private static final long LONGEST_GAP_NS = Nanos.millis(4100);

  /** An encoder adds keyframes at cuts, so a few short gaps do not show a new setting. */
  private static final long MENDED_NS = Nanos.seconds(30);

  private static final long REPEAT_NS = Nanos.seconds(600);

  private final Consumer<String> warnings;
  private volatile @Nullable Hint hint;
  private long streamNs;
  private long keyframeNs = Nanos.NEVER;
  private long longGapNs;
  private long warnedNs = Nanos.LONG_AGO;

  KeyframeAdvice(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  /** Any thread may call it. */
  Optional<Hint> hint() {
    return Optional.ofNullable(hint);
  }

  /** Sees the stream go by, on the feed's thread. */
  void onPiece(Piece piece) {
    streamNs += piece.stepNs();
    if (!piece.isKeyframe()) {
      return;
    }
    long gapNs = keyframeNs == Nanos.NEVER ? 0 : streamNs - keyframeNs;
    keyframeNs = streamNs;
    if (gapNs > LONGEST_GAP_NS) {
      longGapNs = streamNs;
      Hint words = describe(gapNs);
      hint = words;
      if (streamNs - warnedNs >= REPEAT_NS) {
        warnedNs = streamNs;
        warnings.accept(words.text());
      }
    } else if (streamNs - longGapNs >= MENDED_NS) {
      hint = null;
    }
  }

  private static Hint describe(long gapNs) {
    return new Hint(
        String.format(
            Locale.ROOT,
            "Keyframes are %.1f s apart. A new viewer may see a still picture until the next one.",
            (double) gapNs / Nanos.SECOND),
        List.of(
            "In OBS, open Settings > Output, set Output Mode to Advanced, and set Keyframe"
                + " Interval to 2 s.",
            "With FFmpeg, add -g 60 for 30 frames a second.",
            "Or have Coppice transcode: add --bitrate with a rate such as 3M."));
  }
}
