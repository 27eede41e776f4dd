package org.coppice.player.session;

import java.time.Duration;

/**
 * How long a viewer waits for a channel that is not on the air.
 *
 * @param limit how long a source may be silent before it counts as gone
 * @param stays the viewer outlasts a source that is gone or has ended, and plays its next broadcast
 */
public record Patience(Duration limit, boolean stays) {
  /** Whether the viewer leaves the channel in this phase. */
  public boolean endsAt(Phase phase) {
    return phase == Phase.FAILED || (phase == Phase.ENDED && !stays);
  }
}
