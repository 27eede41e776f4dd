package org.coppice.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import org.coppice.node.udp.Addresses;
import org.coppice.node.udp.WrittenAddress;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinkRootsTest {
  private static List<HostPort> hosts(String text) {
    return text == null ? List.of() : Arrays.stream(text.split(" ")).map(HostPort::parse).toList();
  }

  private static List<Address> addresses(String text) {
    return hosts(text).stream()
        .map(host -> Addresses.of(new InetSocketAddress(host.host(), host.port())))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    // The host's addresses, the router's, --advertise, --mirror; the link, and its caveat.
    "192.0.2.1:7 10.0.0.2:7, , , , 192.0.2.1:7, ",
    "10.0.0.2:7 127.0.0.1:7, , , , 10.0.0.2:7, local network",
    "127.0.0.1:7 [::1]:7, , , , 127.0.0.1:7, this computer",
    "[::1]:7, , , , [::1]:7, this computer",
    "[2001:db8::1]:7 10.0.0.2:7, , , , 10.0.0.2:7 [2001:db8::1]:7, only over IPv6",
    "10.0.0.2:7, 192.0.2.9:8, , , 192.0.2.9:8, ",
    "10.0.0.2:7, 100.64.0.9:8, , , 10.0.0.2:7, local network",
    "10.0.0.2:7, , tv.example.org:9, , tv.example.org:9, ",
    "10.0.0.2:7, , tv.example.org, , tv.example.org:7, ",
    "10.0.0.2:7, 192.0.2.9:8, tv.example.org, , tv.example.org:8, ",
    "10.0.0.2:7, , 2001:db8::1, , [2001:db8::1]:7, only over IPv6",
    "10.0.0.2:7, , [2001:db8::1], , [2001:db8::1]:7, only over IPv6",
    "192.0.2.1:7, , studio.local:9, , studio.local:9, local network",
    "192.0.2.1:7, , localhost:9, , localhost:9, this computer",
    "10.0.0.2:7, , , a.example:1 b.example:2, a.example:1 b.example:2, ",
    "192.0.2.1:7, , , a.example:1, a.example:1 192.0.2.1:7, "
  })
  void aLinkThatOthersCannotUseSaysSo(
      String own, String mapped, String advertise, String mirrors, String roots, String caveat) {
    WrittenAddress advertised = advertise == null ? null : WrittenAddress.parse(advertise);
    LinkRoots link =
        LinkRoots.choose(
            new SourceOptions.Link(advertised, hosts(mirrors), null),
            addresses(own),
            addresses(mapped).stream().findFirst());
    assertThat(link.roots()).isEqualTo(hosts(roots));
    assertThat(link.caveat().orElse("none")).contains(caveat == null ? "none" : caveat);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0:7350", "[::]:7350", "tv.example.org:0", "239.0.0.1"})
  void anAddressThatNobodyCanSendToIsRefused(String address) {
    assertThatThrownBy(() -> new SourceOptions.Link(WrittenAddress.parse(address), List.of(), null))
        .hasMessageContaining("--advertise");
  }
}
