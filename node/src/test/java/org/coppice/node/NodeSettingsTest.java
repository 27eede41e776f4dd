package org.coppice.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.coppice.node.udp.Binding;
import org.coppice.node.udp.WrittenAddress;
import org.coppice.overlay.api.Role;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NodeSettingsTest {
  private static NodeOptions with(String name, String value) {
    return NodeSettings.with(NodeOptions.defaults(Role.SOURCE), name, value);
  }

  @Test
  void aBarePortKeepsTheDashboardLocalAndOpensThePublicPorts() {
    assertThat(with("http", "8080").http()).isEqualTo(new Binding("127.0.0.1", 8080, false));
    assertThat(with("http", ":8080").http()).isEqualTo(new Binding(null, 8080, false));
    assertThat(with("web", "8080").web()).isEqualTo(new Binding(null, 8080, false));
    assertThat(with("listen", "8080").listen()).isEqualTo(new Binding(null, 8080, false));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "7350", ":7350", "a b", "tv.example.org:", "tv:70000", "http://tv"})
  void anotherNodesAddressNeedsAHost(String text) {
    assertThatThrownBy(() -> WrittenAddress.parse(text)).hasMessageContaining("an address");
  }
}
