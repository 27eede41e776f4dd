package org.coppice.overlay.pace;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.NodeId;

/**
 * Tells from the peers' round trips and the children's loss whether the trouble is this node's own
 * uplink. Trouble on one path shows at one peer; trouble on the uplink shows at most of them.
 */
final class Overload {
  private static final long QUEUE_NS = Nanos.millis(70);
  private static final long LONG_QUEUE_NS = Nanos.millis(400);
  private static final double LOSS = 0.15;
  private static final int MAX_SAMPLES = 256;

  enum Verdict {
    CLEAR,
    /** A standing queue: children should move if they can. */
    QUEUEING,
    /** The stream suffers: children must go. */
    SEVERE
  }

  /** Each link's least delay, by when the link was made. */
  private final SortedMap<Long, Long> delays = new TreeMap<>();

  private final Map<NodeId, Double> losses = new LinkedHashMap<>();
  private int queueingInARow;
  private int lossyInARow;
  private double loss;

  void onDelay(long aboveLeastNs, long linkedNs) {
    if (delays.size() < MAX_SAMPLES) {
      delays.merge(linkedNs, aboveLeastNs, Math::min);
    }
  }

  void onLoss(NodeId child, double share) {
    if (losses.size() < MAX_SAMPLES) {
      losses.put(child, share);
    }
  }

  /** The share of the stream that the typical child last missed because of this node. */
  double loss() {
    return loss;
  }

  /**
   * Judges the samples since the last call.
   *
   * @param stallNs the longest that this node waited for the CPU, which looks like a queue and is
   *     none
   */
  Verdict judge(long stallNs) {
    long delayNs = delays.size() < 2 ? 0 : typicalDelayNs() - 3 * stallNs;
    loss = losses.size() < 2 || stallNs > LONG_QUEUE_NS ? 0 : lowerThird(losses.values());
    if (delays.size() >= 2) {
      queueingInARow = delayNs > QUEUE_NS ? queueingInARow + 1 : 0;
      delays.clear();
    }
    losses.clear();
    lossyInARow = loss > 2 * LOSS ? lossyInARow + 1 : 0;
    boolean queueing = delayNs > QUEUE_NS;
    if ((queueing && loss > LOSS)
        || lossyInARow >= 4
        || (queueingInARow >= 3 && delayNs > LONG_QUEUE_NS)) {
      return Verdict.SEVERE;
    }
    return queueing && queueingInARow >= (delayNs > 2 * QUEUE_NS ? 2 : 3)
        ? Verdict.QUEUEING
        : Verdict.CLEAR;
  }

  /** By the oldest links: one made while the queue stood has never seen the path without it. */
  private long typicalDelayNs() {
    return lowerThird(
        delays.values().stream().limit(Math.min(6, Math.max(3, delays.size() / 2))).toList());
  }

  private static <T extends Comparable<T>> T lowerThird(Collection<T> samples) {
    return samples.stream().sorted().toList().get(samples.size() / 3);
  }
}
