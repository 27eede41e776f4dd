package org.coppice.node;

import java.util.Optional;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.wire.Address;

/** Says whether others can reach the node, and what to do if not: once, and again on a change. */
final class ReachabilityReport {
  /** Peers' word decides the finding, and they must not be able to fill the log. */
  private static final int MAX_QUICK_REPORTS = 5;

  private static final int LOOKS_BETWEEN_LATER_REPORTS = 300;

  private final NodeOptions options;
  private final int port;
  private String pending = "";
  private String reported = "";
  private int reports;
  private int looksSinceReport;

  ReachabilityReport(NodeOptions options, int port) {
    this.options = options;
    this.port = port;
  }

  /** Gives a sentence when a new finding has held for two looks in a row. */
  Optional<String> look(NodeStatus status) {
    Address seenAt = status.seenAt();
    String finding = seenAt == null ? "" : describe(status.reachability(), seenAt);
    boolean hasHeld = finding.equals(pending);
    pending = finding;
    looksSinceReport++;
    boolean isTooSoon =
        reports >= MAX_QUICK_REPORTS && looksSinceReport < LOOKS_BETWEEN_LATER_REPORTS;
    if (finding.isEmpty() || !hasHeld || finding.equals(reported) || isTooSoon) {
      return Optional.empty();
    }
    reported = finding;
    reports++;
    looksSinceReport = 0;
    return Optional.of(finding);
  }

  private String describe(Reachability reachability, Address seenAt) {
    boolean isSource = options.role() == Role.SOURCE;
    String remedy =
        (options.portMap() ? "" : "use --port-map or ")
            + ("forward UDP port " + port + " on the router")
            + (isSource ? ", or use --mirror" : "");
    return switch (reachability) {
      case UNKNOWN -> "";
      case OPEN ->
          switch (seenAt.scope()) {
            case PUBLIC -> "Other nodes can reach this one at " + seenAt;
            case PRIVATE -> "Nodes on this private network can reach this one at " + seenAt;
            case LOOPBACK, NONE -> "Nodes on this host can reach this one at " + seenAt;
          };
      case NAT ->
          "This node is behind a NAT, seen at %s. Most peers can reach it by hole punching; for all of them, %s."
              .formatted(seenAt, remedy);
      case SYMMETRIC_NAT ->
          "This node cannot be reached: its NAT takes a new port for each peer%s. To be reached, %s."
              .formatted(isSource ? "" : ", so it can feed only peers without a NAT", remedy);
    };
  }
}
