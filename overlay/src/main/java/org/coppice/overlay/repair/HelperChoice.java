package org.coppice.overlay.repair;

import java.util.List;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.RepairTimings;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** Picks the helper likely to answer soonest: near, sure to have it, and with little to send. */
final class HelperChoice {
  /** How likely a peer is to send what is asked, best first. */
  enum Prospect {
    /** It has said or shown that it has it. */
    SURE(0),
    /** It is about as far along as this node. */
    LIKELY(1),
    /** It is busy, or its upload is needed more elsewhere. */
    LAST_RESORT(2);

    private final int doubts;

    Prospect(int doubts) {
      this.doubts = doubts;
    }
  }

  record Candidate(Contact peer, Prospect prospect) {}

  private static final int DEFAULTING = 3;

  /** A helper that is being asked for this much counts as owing one more answer. */
  static final int SHARE_BYTES = 3000;

  private final Context context;
  private final RepairTimings timings;

  /** The requests sent to each peer since it last answered one. */
  private final Recent<NodeId, Integer> debts;

  HelperChoice(Context context) {
    this.context = context;
    timings = context.timings().repair();
    debts = new Recent<>(context.timers(), 32, timings.memoryNs());
  }

  /**
   * Returns null if there is no candidate.
   *
   * @param leftNs the time to the block's deadline
   * @param assignedBytes what each is already to be asked for, of this block
   */
  @Nullable Contact best(
      List<Candidate> candidates, long leftNs, ToIntFunction<Contact> assignedBytes) {
    Contact best = null;
    long bestNs = Long.MAX_VALUE;
    for (Candidate candidate : candidates) {
      Contact peer = candidate.peer();
      long rttNs = context.messenger().rttNs(peer.id());
      int doubts =
          candidate.prospect().doubts
              + debt(peer.id())
              + assignedBytes.applyAsInt(peer) / SHARE_BYTES
              + (rttNs > leftNs ? DEFAULTING : 2 * rttNs > leftNs ? 1 : 0);
      long costNs =
          rttNs + doubts * timings.doubtNs() + context.random().nextLong(timings.doubtNs() / 3);
      if (costNs < bestNs) {
        best = peer;
        bestNs = costNs;
      }
    }
    return best;
  }

  boolean isDefaulting(NodeId helper) {
    return debt(helper) >= DEFAULTING;
  }

  void onAsked(NodeId helper) {
    debts.put(helper, debt(helper) + 1);
  }

  void onAnswer(NodeId helper) {
    debts.remove(helper);
  }

  /** A refusal shows that the helper is there, but leaves it behind those who send. */
  void onRefusal(NodeId helper) {
    if (debt(helper) > 1) {
      debts.put(helper, 1);
    }
  }

  private int debt(NodeId helper) {
    return Objects.requireNonNullElse(debts.get(helper), 0);
  }
}
