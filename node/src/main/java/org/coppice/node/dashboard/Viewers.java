package org.coppice.node.dashboard;

import org.coppice.overlay.api.ChannelStatus;

/** The size of the audience, as the dashboard and the source's terminal both give it. */
public final class Viewers {
  private Viewers() {}

  /** The census takes seconds to come in; the trees know of a first few. */
  public static int count(ChannelStatus channel) {
    int inTree =
        channel.children().stream()
            .filter(edge -> edge.tree() == 0)
            .mapToInt(ChannelStatus.Edge::subtree)
            .sum();
    return channel.audience().size() > 0 ? channel.audience().size() : inTree;
  }
}
