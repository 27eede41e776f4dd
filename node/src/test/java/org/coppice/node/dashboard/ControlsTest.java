package org.coppice.node.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Map;
import org.coppice.node.http.Request;
import org.junit.jupiter.api.Test;

class ControlsTest {
  @Test
  void onlyThisMachineCountsAsTheBroadcaster() throws UnknownHostException {
    assertThat(isBroadcaster("127.0.0.1", Map.of())).isTrue();
    assertThat(isBroadcaster("::1", Map.of())).isTrue();
    assertThat(isBroadcaster("203.0.113.9", Map.of())).isFalse();
    assertThat(isBroadcaster("203.0.113.9", Map.of("x-forwarded-for", "127.0.0.1"))).isFalse();
    assertThat(isBroadcaster("127.0.0.1", Map.of("forwarded", "for=203.0.113.9"))).isFalse();
  }

  @Test
  void aNameThatANeighbourCanClaimGivesNoControl() throws UnknownHostException {
    assertThat(isBroadcaster("127.0.0.1", Map.of("host", "studio.local:7350"))).isFalse();
    assertThat(isBroadcaster("127.0.0.1", Map.of("host", "studio"))).isFalse();
    assertThat(isBroadcaster("127.0.0.1", Map.of("host", "LocalHost:7350"))).isTrue();
    assertThat(isBroadcaster("::1", Map.of("host", "[::1]:7350"))).isTrue();
  }

  private static boolean isBroadcaster(String client, Map<String, String> headers)
      throws UnknownHostException {
    return Controls.isFromBroadcaster(
        new Request("POST", "/", Map.of(), headers, new byte[0], InetAddress.getByName(client)));
  }
}
