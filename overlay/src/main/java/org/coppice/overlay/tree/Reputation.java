package org.coppice.overlay.tree;

import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.TreeTimings;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/** What a child's own children have said against it. A demoted child is sent no joiners. */
final class Reputation {
  private final TreeTimings timings;
  private @Nullable Address accuser;
  private long accusedNs = Nanos.LONG_AGO;
  private long demotedNs = Nanos.LONG_AGO;

  Reputation(TreeTimings timings) {
    this.timings = timings;
  }

  /**
   * All its children complain at once of a stall, so only one who comes later, from another
   * network, shows a habit.
   */
  void onComplaint(Address network, boolean mayDemote, long nowNs) {
    long sinceNs = nowNs - accusedNs;
    if (sinceNs > timings.reportNs()) {
      if (mayDemote && sinceNs < timings.grudgeNs() / 2 && !network.equals(accuser)) {
        demotedNs = nowNs;
      }
      accuser = network;
      accusedNs = nowNs;
    }
  }

  boolean isAccused(long nowNs) {
    return nowNs - accusedNs <= timings.overdueNs();
  }

  boolean isDemoted(long nowNs) {
    return nowNs - demotedNs < timings.grudgeNs();
  }
}
