package org.coppice.node;

import org.coppice.node.web.WebCounts;

/** The web port's part of {@code /metrics}. */
final class WebMetrics {
  private WebMetrics() {}

  static void add(Metrics out, WebCounts web) {
    out.gauge("coppice_web_connections", "Open connections to the web port.", web.connections());
    out.gauge("coppice_web_hls_viewers", "Admitted HLS viewers.", web.hlsViewers());
    web.answers()
        .forEach(
            (status, count) ->
                out.counter(
                    "coppice_web_responses",
                    "The web port's answers.",
                    count,
                    "status",
                    status.toString()));
    String dropped = "coppice_web_dropped_connections";
    String help = "Connections that the web port closed or refused.";
    out.counter(dropped, help, web.crowdedOut(), "reason", "crowded");
    out.counter(dropped, help, web.timedOut(), "reason", "timeout");
  }
}
