package org.coppice.source;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.coppice.node.dashboard.Hint;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Shortage;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * What the broadcaster is told of the viewers that find no place. They ask in fits and starts, so
 * the count is slow to appear and slow to fall. One thread feeds it, and any may read the hint.
 */
final class Waitlist {
  /** A newcomer may wait for a moment while others make room. */
  private static final long ONSET_NS = Nanos.seconds(3);

  private static final long HOLD_NS = Nanos.seconds(10);
  private static final long MIN_WARNING_GAP_NS = Nanos.seconds(60);
  private static final long REPEAT_NS = Nanos.seconds(300);

  private final Consumer<String> warnings;
  private final Consumer<String> notes;
  private final BooleanSupplier canAddRendition;
  private volatile @Nullable Hint hint;
  private Shortage shown = Shortage.NONE;
  private Shortage warnedOf = Shortage.NONE;
  private long nobodyWaitedNs;
  private long somebodyWaitedNs;
  private long confirmedNs;
  private long wordedNs;
  private long warnedNs = Nanos.LONG_AGO;

  Waitlist(Consumer<String> warnings, Consumer<String> notes, BooleanSupplier canAddRendition) {
    this.canAddRendition = canAddRendition;
    this.warnings = warnings;
    this.notes = notes;
  }

  int waiting() {
    return shown.waiting();
  }

  Optional<Hint> hint() {
    return Optional.ofNullable(hint);
  }

  /** Time counts from the start of the broadcast. */
  void onStatus(ChannelStatus channel, long uploadLimit, long usableUpload, long nowNs) {
    Shortage now = channel.shortage();
    if (now.waiting() == 0) {
      nobodyWaitedNs = nowNs;
    } else {
      somebodyWaitedNs = nowNs;
    }
    long heldSinceNs = now.waiting() == 0 ? somebodyWaitedNs : confirmedNs;
    boolean isNews =
        shown.waiting() == 0
            ? nowNs - nobodyWaitedNs >= ONSET_NS
            : now.waiting() > shown.waiting() || nowNs - heldSinceNs >= HOLD_NS;
    boolean isConfirmed = now.waiting() > 0 && now.waiting() == shown.waiting();
    if (isNews || isConfirmed) {
      confirmedNs = nowNs;
    }
    // The rates in the hint follow the stream's, which is never still.
    if (isNews || (isConfirmed && nowNs - wordedNs >= HOLD_NS)) {
      shown = now;
      wordedNs = nowNs;
      hint =
          now.waiting() == 0
              ? null
              : Remedies.of(
                  now, channel, uploadLimit, usableUpload, canAddRendition.getAsBoolean());
    }
    tell(nowNs);
  }

  private void tell(long nowNs) {
    Hint words = hint;
    if (words == null) {
      if (warnedOf.waiting() > 0) {
        warnedOf = Shortage.NONE;
        notes.accept("Nobody waits for a place any more");
      }
      return;
    }
    boolean isWorse =
        shown.waiting() >= 2 * warnedOf.waiting()
            || (shown.walledIn() > 0 && warnedOf.walledIn() == 0);
    if (nowNs - warnedNs >= (isWorse ? MIN_WARNING_GAP_NS : REPEAT_NS)) {
      warnedOf = shown;
      warnedNs = nowNs;
      warnings.accept(
          words.trouble() + " Any of these would help. " + String.join(" ", words.remedies()));
    }
  }
}
