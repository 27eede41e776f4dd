package org.coppice.player.session;

import org.coppice.overlay.api.ChannelState;

/** Where a viewer stands, in the words that the window, the terminal and the watch page share. */
public enum Phase {
  CONNECTING("Connecting", ""),
  WAITING("Waiting for the broadcaster", "The stream starts by itself when they go live."),
  LIVE("Live", ""),
  FULL("The channel is full", "Nobody has upload to spare just now. Still trying."),
  RECONNECTING("Reconnecting", "The stream went silent. Looking for it."),
  OFFLINE("The channel is offline", ""),
  ENDED("The stream has ended", ""),
  FAILED("Cannot play this channel", "");

  private final String headline;
  private final String detail;

  Phase(String headline, String detail) {
    this.headline = headline;
    this.detail = detail;
  }

  static Phase of(ChannelState state) {
    return switch (state) {
      case CONNECTING, JOINING, UNKNOWN_CHANNEL -> CONNECTING;
      case WAITING -> WAITING;
      case LIVE -> LIVE;
      case FULL -> FULL;
      case RECONNECTING -> RECONNECTING;
      case ENDED -> ENDED;
      case LOCKED -> FAILED;
    };
  }

  public String headline() {
    return headline;
  }

  String detail() {
    return detail;
  }

  /** Whether there is no broadcast to be had, as opposed to one that is slow in coming. */
  public boolean isOffAir() {
    return this == OFFLINE || this == ENDED || this == FAILED;
  }
}
