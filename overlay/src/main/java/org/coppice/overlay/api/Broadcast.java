package org.coppice.overlay.api;

/** Commands for the channel that a node is the source of. */
public interface Broadcast extends Channel {
  /** Blocks hold whole packets of this size, so a lost block never cuts one. */
  int PACKET_BYTES = 188;

  /** The most bytes that {@link #markStart} takes. */
  int MAX_PREAMBLE_BYTES = 16 * PACKET_BYTES;

  /** Adds whole packets to the stream. They are copied. */
  void publish(byte[] bytes, int offset, int length);

  /**
   * Says that playback can start at the next byte published. The stream's first byte always counts.
   *
   * @param preamble what only a viewer who starts here gets first: the tables that a decoder needs
   */
  void markStart(byte[] preamble);

  /**
   * The same, for a channel with renditions. Viewers switch between starts of equal moment.
   *
   * @param moment the keyframe's presentation timestamp, at 90 kHz. Only its low 32 bits count
   */
  default void markStart(byte[] preamble, long moment) {
    markStart(preamble);
  }

  /**
   * Offers the same show at a lower bitrate. It ends with the broadcast. Throws an {@link
   * IllegalArgumentException} for a rate that is not above 0, or after {@link Rendition#MAX_ADDED}.
   *
   * @param bitsPerSecond of all its packets, sound included
   */
  default RenditionInput addRendition(long bitsPerSecond) {
    throw new UnsupportedOperationException("this broadcast has one rendition");
  }

  /**
   * Ends the stream. {@link ChannelListener#onLeft} follows once viewers have had time to drain.
   */
  void end();

  /**
   * Keeps fragments small enough for a browser to pass on in one packet, which costs half a percent
   * more bytes. Pages play without it, but feed each other badly under loss.
   */
  default void expectPages() {}

  /** Replaces what the nodes of {@link #setDirectory} are told. */
  default void announce(Announcement announcement) {}

  void setTitle(String title);

  /** Shows a line to all viewers; an empty one clears it. */
  void setMessage(String message);

  /** Silences or restores a {@link ChatLine#sender}. */
  void mute(String sender, boolean muted);

  /** Takes a {@link ChatLine#id} off all screens, and out of the history. */
  default void deleteLine(String id) {}

  /** Sets {@link ChatRules#slowSeconds}, within 0 and {@link ChatRules#MAX_SECONDS}. */
  default void setSlowMode(int seconds) {}

  /** Sets {@link ChatRules#waitSeconds}, within 0 and {@link ChatRules#MAX_SECONDS}. */
  default void setNewKeyWait(int seconds) {}

  /** Attaches a JPEG of at most {@link Sample#MAX_THUMBNAIL_BYTES} to the coming samples. */
  void setThumbnail(byte[] jpeg);

  /** Whether a monitor is following, so that thumbnails are worth making. */
  boolean isMonitored();

  /** How many players and relays have parents on enough trees to get the stream. */
  int joined();
}
