package org.coppice.simulator.world;

import java.lang.reflect.Field;
import java.util.Map;
import java.util.Objects;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.chat.Chat;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.link.Messenger;
import org.jspecify.annotations.Nullable;

/** A running node's messengers, for a scenario that makes it lie as a changed program could. */
public final class Insides {
  private Insides() {}

  /** The messenger of what belongs to no epoch. */
  public static Messenger common(Peer peer) {
    return links(peer).common();
  }

  /** The messenger of its one epoch, in a channel with one rendition. */
  public static Messenger ofEpoch(Peer peer) {
    Links links = links(peer);
    return ((Map<?, ?>) field(links, "scopes"))
        .values().stream()
            .map(Messenger.class::cast)
            .filter(scope -> !scope.equals(links.common()))
            .findFirst()
            .orElseThrow();
  }

  /** Its chat, or null until it has joined. */
  public static @Nullable Chat chat(Peer peer) {
    Object stay =
        peer.channel() instanceof Broadcast ? peer.channel() : find(peer.channel(), "visit");
    return stay == null ? null : (Chat) find(stay, "chat");
  }

  private static Links links(Peer peer) {
    return (Links) field(field(peer.node(), "parts"), "links");
  }

  private static Object field(Object owner, String name) {
    return Objects.requireNonNull(find(owner, name));
  }

  private static @Nullable Object find(Object owner, String name) {
    try {
      Field field = owner.getClass().getDeclaredField(name);
      field.setAccessible(true);
      return field.get(owner);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("the overlay has no " + name + " any more", e);
    }
  }
}
