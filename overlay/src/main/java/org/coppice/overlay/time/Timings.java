package org.coppice.overlay.time;

/**
 * Every wait of the trees and of repair, derived from the heartbeat, a round trip and the channel's
 * latency.
 */
public record Timings(long latencyNs) {
  /** A block closes at least this often, if only an empty one, so that silence means a fault. */
  public static final long HEARTBEAT_NS = Nanos.millis(100);

  public RepairTimings repair() {
    return new RepairTimings(latencyNs);
  }

  public TreeTimings tree() {
    return new TreeTimings(latencyNs);
  }
}
