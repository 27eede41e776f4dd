package org.coppice.overlay.api;

/**
 * One chat message. The name and text are a peer's: show them as plain text.
 *
 * @param sender hex digits that stand for the key that signed it
 * @param id hex digits that stand for this line, the same at every node
 */
public record ChatLine(
    String sender, String name, String text, boolean fromBroadcaster, String id) {
  public static final int MAX_NAME_CHARACTERS = 32;
  public static final int MAX_TEXT_CHARACTERS = 500;

  public ChatLine(String sender, String name, String text, boolean fromBroadcaster) {
    this(sender, name, text, fromBroadcaster, "");
  }
}
