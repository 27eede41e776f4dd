package org.coppice.overlay.api;

/** A channel's events. They come on the node's thread, so a listener must not block. */
public interface ChannelListener {
  /** The next stream bytes, in order. Players only. */
  default void onStream(Delivery delivery) {}

  /**
   * Bytes for a screen to show while a late joiner still fetches what follows them. They come in
   * order from a start. {@link #onStream} then gives them again, or begins at a later start.
   */
  default void onPreview(Delivery delivery) {}

  default void onState(ChannelState state) {}

  default void onNotices(Notices notices) {}

  default void onChat(ChatLine line) {}

  /** Monitors only. */
  default void onSample(Sample sample) {}

  /** The node has finished leaving or ending the channel, and may stop without harm to others. */
  default void onLeft() {}
}
