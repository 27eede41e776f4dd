package org.coppice.node.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.coppice.node.Statuses;
import org.coppice.node.dashboard.DashboardView.Extras;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

class DashboardViewTest {
  @Test
  void thousandsOfChildrenAndNetworksMakeASmallViewThatKeepsTheLargestAndTheTotals() {
    DashboardView view = DashboardView.of(status(3000, Notices.NONE), Extras.NONE);

    DashboardView.Channel channel = view.channels().get(0);
    DashboardView.Tree tree = channel.trees().get(2);
    assertThat(tree.children()).hasSize(DashboardView.MAX_CHILDREN_PER_TREE);
    assertThat(tree.children().get(0).subtree()).isEqualTo(3000);
    assertThat(tree.childCount()).isEqualTo(3000);
    assertThat(tree.fed()).isEqualTo(3000 * 3001 / 2);
    assertThat(channel.networks())
        .hasSize(DashboardView.MAX_PLACES)
        .first()
        .returns(3000, DashboardView.Crowd::size);
    assertThat(new Gson().toJson(view)).hasSizeLessThan(5000);
  }

  @Test
  void chatKeepsTheLatestLinesAndHidesAMutedSendersPastOnes() {
    RecentChat log = new RecentChat();
    for (int i = 0; i < 3 * RecentChat.MAX_LINES; i++) {
      log.add(new ChatLine(i % 2 == 0 ? "aa" : "bb", "Mia\u202E", "line " + i, false));
    }
    Notices notices = new Notices("", "", Set.of("aa"));

    DashboardView view =
        DashboardView.of(status(0, notices), new Extras(true, List.of(), log.lines(), List.of()));

    assertThat(view.channels().get(0).chat())
        .hasSize(RecentChat.MAX_LINES / 2)
        .endsWith(new ChatLine("bb", "Mia\uFFFD", "line 299", false));
  }

  @Test
  void loansAreMarkedInBothDirections() {
    DashboardView.Channel channel =
        DashboardView.of(Statuses.ofALender(), Extras.NONE).channels().get(0);

    List<DashboardView.Tree> trees = channel.trees().subList(0, 3);
    assertThat(trees).extracting(DashboardView.Tree::lent).containsExactly(0, 0, 2);
    assertThat(trees.subList(0, 2))
        .extracting(DashboardView.Tree::parent)
        .extracting(DashboardView.Peer::loan)
        .containsExactly(false, true);
    assertThat(trees.get(2).children())
        .extracting(DashboardView.Peer::loan)
        .containsExactly(true, true);
    assertThat(channel.waiting()).isEqualTo(5);
  }

  private static NodeStatus status(int size, Notices notices) {
    Map<Place, Integer> networks = new HashMap<>();
    IntStream.rangeClosed(1, size).forEach(i -> networks.put(new Place("CH", i), i));
    List<Edge> children =
        IntStream.rangeClosed(1, size).mapToObj(DashboardViewTest::child).toList();
    ChannelStatus channel =
        new ChannelStatus(
            new ChannelKey(new byte[ChannelKey.BYTES]),
            Role.RELAY,
            ChannelState.LIVE,
            Layout.DEFAULT,
            true,
            notices,
            new Audience(size, Map.of("CH", size), networks, 1, 0),
            2,
            size,
            0,
            List.of(),
            children,
            StreamStatus.NONE);
    return Statuses.of(channel);
  }

  private static Edge child(int i) {
    return new Edge(2, new Contact(new NodeId(0, i), Address.ipv4(i, 1), Place.UNKNOWN), 0, 1, i);
  }
}
