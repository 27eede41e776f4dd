package org.coppice.node.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.net.InetSocketAddress;
import org.coppice.node.udp.Addresses;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AskTest {
  private static Address at(String ip) {
    return Addresses.of(new InetSocketAddress(ip, 80));
  }

  /** Peers see the node at 11.0.0.9. */
  @ParameterizedTest
  @CsvSource({
    "11.0.1.2, 11.0.0.1, accept, 11.0.0.1:7350",
    "11.0.1.2, 192.168.1.2, accept, 11.0.0.9:7350",
    "192.168.1.3, 192.168.1.2, accept, 192.168.1.2:7350",
    "11.0.1.2, 11.0.0.1, X-Forwarded-For, none",
    "127.0.0.1, 127.0.0.1, accept, none"
  })
  void aClientIsToldOnlyTheAddressThatItCalled(
      String client, String local, String header, String told) {
    Ask ask = new Ask("/", false, new DefaultHttpHeaders().set(header, "x"), at(client), at(local));

    assertThat(ask.addressWith(7350, at("11.0.0.9")).map(Address::toString).orElse("none"))
        .isEqualTo(told);
  }
}
