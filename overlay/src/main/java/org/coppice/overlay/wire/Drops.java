package org.coppice.overlay.wire;

import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** A counter for every reason to drop a datagram or a message. */
public final class Drops {
  /** Why something was dropped. The names, in lower case, are labels in the metrics. */
  public enum Reason {
    MALFORMED,
    UNKNOWN_TYPE,
    UNKNOWN_SENDER,
    UNKNOWN_EPOCH,
    UNAUTHENTIC,
    REPLAYED,
    FORGED,
    STALE,
    RATE_LIMITED,
    TABLE_FULL,
    QUEUE_FULL,
    EXPIRED,
    UNREACHABLE,
    STEERED,
    OUTDATED
  }

  private final Map<Reason, Long> counts = new EnumMap<>(Reason.class);

  public void count(Reason reason) {
    counts.merge(reason, 1L, Long::sum);
  }

  public Map<String, Long> snapshot() {
    Map<String, Long> named = new LinkedHashMap<>();
    for (Reason reason : Reason.values()) {
      named.put(reason.name().toLowerCase(Locale.ROOT), counts.getOrDefault(reason, 0L));
    }
    return named;
  }
}
