package org.coppice.overlay.repair;

import java.util.Objects;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.NodeId;

/** Counts the requests sent to each helper since it last answered one. */
final class Debts {
  private static final int TOO_MANY = 3;

  private final Recent<NodeId, Integer> unanswered;

  Debts(Timers timers, long memoryNs) {
    unanswered = new Recent<>(timers, 32, memoryNs);
  }

  int of(NodeId helper) {
    return Objects.requireNonNullElse(unanswered.get(helper), 0);
  }

  boolean isDefaulting(NodeId helper) {
    return of(helper) >= TOO_MANY;
  }

  void onAsked(NodeId helper) {
    unanswered.put(helper, of(helper) + 1);
  }

  void onAnswer(NodeId helper) {
    unanswered.remove(helper);
  }

  /** A refusal shows that the helper is there, but leaves it behind those who send. */
  void onRefusal(NodeId helper) {
    if (of(helper) > 1) {
      unanswered.put(helper, 1);
    }
  }
}
