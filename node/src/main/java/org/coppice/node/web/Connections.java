package org.coppice.node.web;

import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The open connections, within bounds. At a bound the one that has kept the node waiting longest
 * gives way, so that idle connections shut nobody out.
 */
final class Connections {
  static final int MAX = 512;
  static final int MAX_PER_SUBSCRIBER = 32;

  private final Set<Connection> open = new LinkedHashSet<>();
  private final WebCounts counts;

  Connections(WebCounts counts) {
    this.counts = counts;
  }

  /** Returns false if there is no room. */
  boolean add(Connection newcomer, long nowNs) {
    List<Connection> own =
        open.stream().filter(other -> other.subscriber().equals(newcomer.subscriber())).toList();
    if (own.size() >= MAX_PER_SUBSCRIBER || open.size() >= MAX) {
      counts.onCrowdedOut();
      Optional<Connection> idlest =
          (own.size() >= MAX_PER_SUBSCRIBER ? own.stream() : open.stream())
              .filter(other -> other.idleNs(nowNs) >= 0)
              .max(Comparator.comparingLong(other -> other.idleNs(nowNs)));
      if (idlest.isEmpty()) {
        return false;
      }
      drop(idlest.get());
    }
    open.add(newcomer);
    counts.setConnections(open.size());
    return true;
  }

  void remove(Connection closed) {
    open.remove(closed);
    counts.setConnections(open.size());
  }

  void dropOverdue(long nowNs) {
    for (Connection overdue : open.stream().filter(one -> one.isOverdue(nowNs)).toList()) {
      counts.onTimedOut();
      drop(overdue);
    }
  }

  private void drop(Connection connection) {
    remove(connection);
    connection.drop();
  }
}
