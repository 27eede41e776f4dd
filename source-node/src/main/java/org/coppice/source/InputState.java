package org.coppice.source;

import org.coppice.overlay.api.ChannelState;

/** The input, as the broadcaster is told of it. */
enum InputState {
  AWAITED,
  FLOWING,
  STOPPED,
  ENDED;

  /**
   * A channel is live for a moment before it has a rate, and for a moment after the rate has fallen
   * to nothing. Neither is shown as live.
   */
  InputState next(ChannelState channel, long bitsPerSecond) {
    if (channel == ChannelState.ENDED) {
      return ENDED;
    }
    if (channel == ChannelState.LIVE && bitsPerSecond > 0) {
      return FLOWING;
    }
    return this == AWAITED ? AWAITED : STOPPED;
  }
}
