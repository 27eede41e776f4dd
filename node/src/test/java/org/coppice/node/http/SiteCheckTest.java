package org.coppice.node.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SiteCheckTest {
  @ParameterizedTest
  @CsvSource({
    "relay1:7350, 192.0.2.1, true",
    "pi.local, 192.0.2.1, true",
    "nas.home.arpa, 192.0.2.1, true",
    "Relay.Example.org:7350, 192.0.2.1, true",
    "other.example.org, 192.0.2.1, false",
    "pi.local.example.org, 192.0.2.1, false",
    "pi.local, 127.0.0.1, false",
    "relay1, 127.0.0.1, false"
  })
  void otherMachinesMayUseTheNetworksOwnNames(String host, String client, boolean passes)
      throws UnknownHostException {
    Request request =
        new Request(
            "GET", "/", Map.of(), Map.of("host", host), new byte[0], InetAddress.getByName(client));
    assertThat(new SiteCheck("relay.example.org").refuse(request).isEmpty()).isEqualTo(passes);
  }

  @ParameterizedTest
  @CsvSource({
    "other.local:7350",
    "OTHER",
    "a.lan",
    "a.internal",
    "a.home.arpa",
    "a.example",
    "a.local."
  })
  void aNeighboursPageInThisMachinesBrowserIsRefusedAtEveryAddress(String host)
      throws SocketException {
    Map<String, String> headers = Map.of("host", host, "origin", "http://" + host);
    assertThat(NetworkInterface.networkInterfaces().flatMap(NetworkInterface::inetAddresses))
        .isNotEmpty()
        .map(own -> new Request("POST", "/", Map.of(), headers, new byte[0], own))
        .allMatch(request -> new SiteCheck("0.0.0.0").refuse(request).isPresent());
  }

  @ParameterizedTest
  @CsvSource({
    "GET, cross-site, no-cors, false",
    "GET, same-site, cors, false",
    "POST, cross-site, navigate, false",
    "GET, cross-site, navigate, true",
    "GET, none, navigate, true",
    "POST, same-origin, cors, true"
  })
  void anotherSitesPageMayLinkHereButNotEmbedOrFetch(
      String method, String site, String mode, boolean passes) {
    Map<String, String> headers =
        Map.of("host", "127.0.0.1:7350", "sec-fetch-site", site, "sec-fetch-mode", mode);
    Request request =
        new Request(method, "/", Map.of(), headers, new byte[0], InetAddress.getLoopbackAddress());
    assertThat(new SiteCheck("127.0.0.1").refuse(request).isEmpty()).isEqualTo(passes);
  }
}
