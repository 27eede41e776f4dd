package org.coppice.overlay.api;

import java.util.List;
import java.util.function.Consumer;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/** Commands for a channel that a node takes part in. Call on the node's thread, then poll it. */
public interface Channel {
  /** Replaces the addresses to ask, or a source's mirrors, after their names resolved anew. */
  void setRoots(List<Address> roots);

  /**
   * Sends a chat line. Returns false if chat is off, or the line is too long or too soon. It comes
   * back through {@link ChannelListener#onChat} once it has its place in the order.
   */
  boolean say(String name, String text);

  /**
   * Names the directory nodes to ask where the channel is when its roots do not answer; for a
   * source, those to keep its {@link Broadcast#announce announcement} at. At first there are none.
   */
  default void setDirectory(List<Address> nodes) {}

  /**
   * Gives a viewer a lasting name in chat. Each channel gets a key of its own from the seed, so
   * nobody can follow the viewer from one to another. Without a seed, the key is made for the stay.
   *
   * @param seed 32 secret bytes
   */
  default void setChatSeed(byte[] seed) {}

  /** Whether the broadcaster has muted this viewer's key. */
  default boolean isMuted() {
    return false;
  }

  /** Hands this node's children over, leaves, and then calls {@link ChannelListener#onLeft}. */
  void leave();

  /** Whether anyone may watch. False until a root has said so. */
  default boolean isPublic() {
    return false;
  }

  /**
   * Hands a public channel's stream to a reader, on any node that carries it, until it is called
   * with null. It begins at the last point where playback starts, and must not block. A private
   * channel gives it nothing.
   */
  default void tap(@Nullable Consumer<Delivery> reader) {}

  /** The same for a {@link Rendition#number}, which gives bytes while this node carries it. */
  default void tap(int rendition, @Nullable Consumer<Delivery> reader) {
    if (rendition == 0) {
      tap(reader);
    }
  }

  /** Replaces a player's {@link Subscription#rendition}. The switch comes at a keyframe. */
  default void choose(RenditionChoice choice) {}

  ChannelStatus status();

  /** The same, with the trees and the stream of one rendition, or null if it is not carried. */
  default @Nullable ChannelStatus status(int rendition) {
    return rendition == 0 ? status() : null;
  }
}
