package org.coppice.node;

import java.util.List;
import java.util.Map;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Shortage;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;

/** What nodes report, for tests of how it is shown. */
public final class Statuses {
  private Statuses() {}

  /** It borrows tree 1, lends tree 2 twice, and knows of 5 who wait, 3 of them walled in. */
  public static NodeStatus ofALender() {
    return of(
        new ChannelStatus(
            new ChannelKey(new byte[ChannelKey.BYTES]),
            Role.RELAY,
            ChannelState.LIVE,
            Layout.DEFAULT,
            false,
            Notices.NONE,
            Audience.NOBODY,
            0,
            4,
            0,
            List.of(edge(0, 1, false), edge(1, 2, true)),
            List.of(edge(0, 3, false), edge(2, 4, true), edge(2, 5, true)),
            StreamStatus.NONE,
            new Shortage(5, 3, 25_000_000)));
  }

  public static NodeStatus of(ChannelStatus channel) {
    return new NodeStatus(
        new NodeId(0, 0),
        Place.UNKNOWN,
        null,
        Reachability.OPEN,
        0,
        0,
        0,
        Map.of(),
        0,
        Map.of(),
        0,
        0,
        List.of(channel));
  }

  private static Edge edge(int tree, int peer, boolean isLoan) {
    Contact contact = new Contact(new NodeId(0, peer), Address.ipv4(peer, 1), Place.UNKNOWN);
    return new Edge(tree, contact, 0, 1, 1, isLoan);
  }
}
