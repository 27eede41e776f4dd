package org.coppice.launcher.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.coppice.launcher.Browser;
import org.coppice.launcher.Coppice;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeRuntime;
import org.coppice.node.dashboard.Dashboard;
import org.coppice.node.dashboard.Hint;
import org.coppice.node.dashboard.RecentChat;
import org.coppice.node.dashboard.Studio;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Shortage;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The page, drawn from a status that the test makes up. */
class LoansIT {
  private static final SigningKey KEY = new SigningKey(new byte[SigningKey.SEED_BYTES]);

  @RegisterExtension final Coppice coppice = new Coppice();

  @Test
  void aRelaysLoansAreMarkedAndCounted() throws Exception {
    try (Browser browser = new Browser(coppice);
        NodeRuntime node = start(Role.RELAY)) {
      Dashboard.mount(node.routes(), () -> status(Role.RELAY));
      browser.open(node.httpUrl().orElseThrow());

      browser.await("the legend", "$('#legend .loan').textContent.includes('2 lent, 1 borrowed')");
      assertThat(browser.eval("document.querySelectorAll('.child .loan').length").getAsInt())
          .isEqualTo(2);
      assertThat(browser.eval("document.querySelectorAll('.parent .loan').length").getAsInt())
          .isEqualTo(1);
      assertThat(browser.eval("$('#hints').childElementCount").getAsInt()).isZero();
    }
  }

  @Test
  void theBroadcasterSeesAHintForAsLongAsViewersWait() throws Exception {
    AtomicReference<List<Hint>> hint =
        new AtomicReference<>(List.of(new Hint("3 wait.", List.of("Raise --upload.", "Or."))));
    try (Browser browser = new Browser(coppice);
        NodeRuntime node = start(Role.SOURCE)) {
      BroadcastConfig config = new BroadcastConfig(KEY, Layout.DEFAULT, "", false, false, 0);
      Studio studio =
          new Studio(
              node.broadcast(config, List.of(), new ChannelListener() {}),
              new Studio.Links(
                  new ChannelLink(KEY.channelKey(), List.of(HostPort.parse("127.0.0.1:1")), null),
                  null,
                  null,
                  null),
              new RecentChat(),
              List.of(),
              hint::get,
              Optional::empty);
      Dashboard.mount(node.routes(), () -> status(Role.SOURCE), studio);
      browser.open(node.httpUrl().orElseThrow());

      browser.await("the hint", "$('.hint h2')?.textContent === '3 wait.'");
      assertThat(browser.eval("$('.hint li').textContent").getAsString())
          .isEqualTo("Raise --upload.");
      hint.set(List.of());
      browser.await("its end", "!$('.hint')");
    }
  }

  private NodeRuntime start(Role role) throws Exception {
    return NodeRuntime.start(NodeOptions.onLoopback(role, coppice.file("state")));
  }

  private static NodeStatus status(Role role) {
    boolean isRelay = role == Role.RELAY;
    ChannelStatus channel =
        new ChannelStatus(
            KEY.channelKey(),
            role,
            ChannelState.LIVE,
            Layout.DEFAULT,
            false,
            Notices.NONE,
            Audience.NOBODY,
            isRelay ? 0 : null,
            4,
            0,
            IntStream.range(0, isRelay ? Layout.DEFAULT.trees() : 0)
                .mapToObj(tree -> edge(tree, 1, tree == 1))
                .toList(),
            List.of(edge(0, 5, false), edge(0, 1, false), edge(2, 1, isRelay), edge(3, 1, isRelay)),
            StreamStatus.NONE,
            Shortage.NONE);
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

  private static Edge edge(int tree, int subtree, boolean isLoan) {
    Contact peer = new Contact(new NodeId(tree, subtree), Address.ipv4(1, 1), new Place("CH", 559));
    return new Edge(tree, peer, 0, 1, subtree, isLoan);
  }
}
