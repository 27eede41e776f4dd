package org.coppice.overlay.tree;

import org.jspecify.annotations.Nullable;

/**
 * What lies above this node on one tree: its parent and its pulse. Its {@link Attachment} changes
 * them.
 *
 * <p>Pulses keep the trees free of cycles. A node's pulse comes from its parent alone and never
 * falls while it has children, so none of its descendants has a higher one. It therefore moves only
 * to a node whose pulse is higher than its own.
 */
final class Upstream {
  private @Nullable Parent parent;
  private int pulse;
  private long pulseNs;

  Upstream(int firstPulse) {
    pulse = firstPulse;
  }

  @Nullable Parent parent() {
    return parent;
  }

  int pulse() {
    return pulse;
  }

  long pulseNs() {
    return pulseNs;
  }

  void setParent(@Nullable Parent next) {
    parent = next;
  }

  void setPulse(int next, long nowNs) {
    pulse = next;
    pulseNs = nowNs;
  }
}
