package org.coppice.player.session;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.coppice.node.text.SafeText;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Notices;

/**
 * The latest chat, without deleted lines, and senders whom the viewer hid or the broadcaster muted.
 */
public final class ChatLog {
  static final int MAX_LINES = 200;
  private static final int MAX_HIDDEN = 1000;
  private static final int TAG_DIGITS = 6;

  /**
   * One line, with its control characters made harmless.
   *
   * @param number counts the lines from 1
   */
  public record Entry(
      long number, String id, String sender, String name, String text, boolean fromBroadcaster) {
    /** Anyone can take any name, so this goes beside it. */
    public String tag() {
      return fromBroadcaster
          ? "broadcaster"
          : sender.substring(0, Math.min(TAG_DIGITS, sender.length()));
    }
  }

  private final Deque<Entry> entries = new ArrayDeque<>();
  private final Set<String> hidden = new LinkedHashSet<>();
  private Set<String> muted = Set.of();
  private long count;

  /** Adds a line, and forgets the oldest if there are too many. */
  public synchronized void add(ChatLine line) {
    if (!isShown(line.sender())) {
      return;
    }
    if (entries.size() == MAX_LINES) {
      entries.removeFirst();
    }
    String name = line.name().isBlank() ? "anonymous" : SafeText.of(line.name());
    entries.add(
        new Entry(
            ++count,
            line.id(),
            line.sender(),
            name,
            SafeText.of(line.text()),
            line.fromBroadcaster()));
  }

  /** The lines to show whose numbers are above {@code number}, oldest first. */
  public synchronized List<Entry> after(long number) {
    return entries.stream()
        .filter(entry -> entry.number() > number && isShown(entry.sender()))
        .toList();
  }

  /** Hides a sender's lines, past and future, from this viewer alone. */
  public synchronized void hide(String sender) {
    if (hidden.add(sender) && hidden.size() > MAX_HIDDEN) {
      hidden.remove(hidden.iterator().next());
    }
  }

  public synchronized void showAll() {
    hidden.clear();
  }

  public synchronized int hiddenCount() {
    return hidden.size();
  }

  /** A deleted line is dropped for good, since the next broadcast's notices do not name it. */
  synchronized void follow(Notices notices) {
    muted = notices.muted();
    entries.removeIf(entry -> notices.chat().deleted().contains(entry.id()));
  }

  private boolean isShown(String sender) {
    return !hidden.contains(sender) && !muted.contains(sender);
  }
}
