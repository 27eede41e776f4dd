package org.coppice.overlay.api;

import java.util.Set;

/**
 * How the broadcaster runs the chat.
 *
 * @param slowSeconds the least time between two lines of one viewer; 0 for no slow mode
 * @param waitSeconds how long the first line of a new key waits
 * @param deleted the {@link ChatLine#id} of the lines that must no longer be shown
 */
public record ChatRules(int slowSeconds, int waitSeconds, Set<String> deleted) {
  public static final int MAX_SECONDS = 600;
  public static final ChatRules NONE = new ChatRules(0, 0, Set.of());
}
