package org.coppice.overlay.api;

import java.util.Set;

/**
 * The broadcaster's current word to viewers. The text is a peer's: show it as plain text.
 *
 * @param muted the senders whose chat is silenced
 */
public record Notices(String title, String message, Set<String> muted, ChatRules chat) {
  public static final int MAX_TITLE_CHARACTERS = 100;
  public static final int MAX_MESSAGE_CHARACTERS = 500;
  public static final Notices NONE = new Notices("", "", Set.of());

  public Notices(String title, String message, Set<String> muted) {
    this(title, message, muted, ChatRules.NONE);
  }

  /** Whether the broadcaster has deleted the line, or muted its sender. */
  public boolean hides(ChatLine line) {
    return chat.deleted().contains(line.id())
        || (muted.contains(line.sender()) && !line.fromBroadcaster());
  }
}
