package org.coppice.browser;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeerNamesTest {
  private final PeerNames peers = new PeerNames(List.of());

  @Test
  void everyAddressReadsBackFromItsName() {
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      byte[] ip = new byte[random.nextBoolean() ? 4 : 16];
      for (int n = random.nextInt(ip.length); n > 0; n--) {
        ip[random.nextInt(ip.length)] = (byte) random.nextInt();
      }
      Address plain = Address.of(ip, random.nextInt(65_536));
      Address address = random.nextBoolean() ? plain.asPage() : plain;
      assertThat(peers.address(peers.name(address))).isEqualTo(address);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"::", "1::", "::FFFF:1.2.3.4", "::1.2.3.4", "1:2:3:4:5:6:7.8.9.10"})
  void otherSpellingsMeanWhatTheyDoToTheJdk(String host) throws Exception {
    assertThat(peers.address("[" + host + "]:9"))
        .isEqualTo(Address.of(InetAddress.getByName("[" + host + "]").getAddress(), 9));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "page:",
        "1.2.3:9",
        "1.2.3.256:9",
        "1..2.3:9",
        "a.example:9",
        "[:::]:9",
        "[1::2::3]:9",
        "[1:2:3:4:5:6:7]:9",
        "[1:2:3:4::5:6:7:8]:9",
        "[12345::]:9",
        "[1.2.3.4::]:9"
      })
  void whatIsMalformedIsNoPeer(String peer) {
    assertThat(peers.address(peer)).isNull();
  }

  @Test
  void aNamedRootGetsAPublicAddressOfItsOwnAndIsCalledByName() {
    List<String> names = List.of("a.example:9", "b.example:9", "192.0.2.1:9", "a.example:9");
    PeerNames linked = new PeerNames(names.stream().map(HostPort::parse).toList());

    assertThat(linked.roots().stream().map(linked::name)).isEqualTo(names);
    assertThat(names.stream().map(linked::address)).isEqualTo(linked.roots());
    assertThat(linked.roots()).allMatch(root -> root.scope() == Address.Scope.PUBLIC);
  }

  @Test
  void localhostIsLoopback() {
    PeerNames linked = new PeerNames(Stream.of("localhost:9").map(HostPort::parse).toList());
    assertThat(linked.roots()).containsExactly(Address.ipv4(0x7F000001, 9));
  }
}
