package org.coppice.browser;

import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSObject;

/**
 * What a {@link PageNode} needs from its Worker. Peers are written as {@link PeerNames} has them.
 */
public interface Surroundings extends JSObject {
  /** A monotonic clock, which may stand still while the computer sleeps. */
  double monotonicMs();

  double calendarMs();

  void send(String peer, byte[] datagram);

  void open(String peer);

  void onOffer(String peer, String[] candidates, byte[] session);

  void onAnswer(String peer, String[] candidates, byte[] session);

  /** The parts of a {@code Delivery}. */
  void onPackets(byte[] packets, byte @Nullable [] preamble, boolean afterGap);

  /** The channel's state or notices have changed. */
  void onChange();

  /**
   * A line as JSON: {@code id}, {@code sender}, {@code name}, {@code text} and {@code broadcaster}.
   */
  void onChat(String line);

  /** The senders whom the broadcaster has silenced, and the ids of the deleted lines. */
  void onModerated(String[] muted, String[] deleted);
}
