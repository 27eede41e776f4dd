package org.coppice.node.dashboard;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.coppice.overlay.api.ChatLine;

/** The latest lines of chat. Any thread may call it. */
public final class RecentChat {
  static final int MAX_LINES = 100;

  private final Deque<ChatLine> lines = new ArrayDeque<>();

  public synchronized void add(ChatLine line) {
    if (lines.size() == MAX_LINES) {
      lines.removeFirst();
    }
    lines.addLast(line);
  }

  synchronized List<ChatLine> lines() {
    return List.copyOf(lines);
  }
}
