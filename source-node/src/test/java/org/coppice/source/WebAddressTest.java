package org.coppice.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import org.coppice.node.udp.WrittenAddress;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebAddressTest {
  private static Optional<Address> address(String text) {
    return Optional.ofNullable(text).map(HostPort::parse).flatMap(LinkRoots::numeric);
  }

  @ParameterizedTest
  @CsvSource({
    "0.0.0.0, 192.168.1.2:7350, , , 192.168.1.2:8080, local network",
    "0.0.0.0, [2001:db8::1]:7350, , , [2001:db8::1]:8080,",
    "127.0.0.1, 192.168.1.2:7350, , , 127.0.0.1:8080, this computer",
    "0.0.0.0, 192.168.1.2:7350, , 203.0.113.9:40000, 203.0.113.9:40000,",
    "0.0.0.0, 192.168.1.2:7350, , 100.64.0.9:40000, 192.168.1.2:8080, local network",
    "0.0.0.0, 192.168.1.2:7350, tv.example.org:9000, , tv.example.org:8080,"
  })
  void theWebLinkNamesTheBestAddress(
      String bound, String own, String advertise, String mapped, String named, String caveat) {
    WebAddress chosen =
        WebAddress.choose(
            advertise == null ? null : WrittenAddress.parse(advertise),
            new InetSocketAddress(bound, 8080),
            List.of(address(own).orElseThrow()),
            address(mapped));
    assertThat(chosen.address()).hasToString(named);
    if (caveat == null) {
      assertThat(chosen.caveat()).isEmpty();
    } else {
      assertThat(chosen.caveat()).get().asString().contains(caveat);
    }
  }
}
