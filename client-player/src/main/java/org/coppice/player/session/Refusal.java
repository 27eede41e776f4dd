package org.coppice.player.session;

import org.coppice.overlay.api.ChatLine;

/** Why a chat line was not sent. */
public enum Refusal {
  CHAT_IS_OFF("This channel has no chat."),
  BAD_TEXT("A message has 1 to " + ChatLine.MAX_TEXT_CHARACTERS + " characters."),
  LONG_NAME("A name has at most " + ChatLine.MAX_NAME_CHARACTERS + " characters."),
  MUTED("Not sent: the broadcaster has muted you."),
  SLOW_MODE("Not sent: the chat is in slow mode."),
  TOO_SOON("Not sent: wait a moment between messages.");

  private final String text;

  Refusal(String text) {
    this.text = text;
  }

  public String text() {
    return text;
  }
}
