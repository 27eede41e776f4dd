package org.coppice.player.rewind;

import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * Which moment of the stream the viewer sees. A moment is the time at which it reached the source,
 * and {@code liveNs} is the one that a viewer at live sees now.
 */
public sealed interface Playhead {
  /** To go nearer to live than this is to go live. */
  long NEAR_LIVE_NS = Nanos.SECOND;

  record Live() implements Playhead {}

  record Paused(long momentNs) implements Playhead {}

  record Behind(long byNs) implements Playhead {}

  default long momentAt(long liveNs) {
    if (this instanceof Paused paused) {
      return paused.momentNs();
    }
    return this instanceof Behind behind ? liveNs - behind.byNs() : liveNs;
  }

  /** Pauses, or goes on from the pause. With nothing kept, that is at live. */
  default Playhead toggled(long liveNs, History.@Nullable Span kept) {
    return this instanceof Paused paused
        ? new Live().movedTo(paused.momentNs(), liveNs, kept)
        : new Paused(momentAt(liveNs));
  }

  /** Goes as near to a moment as has been kept. One that is paused stays so, short of live. */
  default Playhead movedTo(long momentNs, long liveNs, History.@Nullable Span kept) {
    if (kept == null) {
      return this instanceof Paused ? this : new Live();
    }
    long reachedNs = Math.max(momentNs, kept.fromNs());
    if (reachedNs >= kept.toNs() || liveNs - reachedNs < NEAR_LIVE_NS) {
      return new Live();
    }
    return this instanceof Paused ? new Paused(reachedNs) : new Behind(liveNs - reachedNs);
  }
}
