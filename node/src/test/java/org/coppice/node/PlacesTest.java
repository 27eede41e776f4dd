package org.coppice.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Addresses are only looked up here: nothing is sent to them. */
@Timeout(60)
class PlacesTest {
  @TempDir Path state;

  /** Closing does not wait for the resolver, which may still be writing its cache. */
  @AfterEach
  void letTheResolverEnd() throws InterruptedException {
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread.getName().equals("whois")) {
        thread.join(30_000);
      }
    }
  }

  private static Address address(String ip) throws IOException {
    return Address.of(InetAddress.getByName(ip).getAddress(), 7350);
  }

  @Test
  void theEmbeddedTablePlacesPublicAddressesOfBothFamilies() throws IOException {
    try (Places places = new Places(NodeOptions.onLoopback(Role.RELAY, state))) {
      assertThat(places.locate(address("192.168.1.1"))).isEqualTo(Place.UNKNOWN);
      assertThat(places.locate(address("130.59.31.80"))).isEqualTo(new Place("CH", 559));
      assertThat(places.locate(address("2001:620::1"))).isEqualTo(new Place("CH", 559));
    }
  }

  @Test
  void whoisIsNotWaitedForAndItsAnswerServesALaterLookUp() throws IOException {
    Address unlisted = address("198.18.7.1");
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
        Places places =
            new Places(
                NodeSettings.with(
                    NodeOptions.onLoopback(Role.RELAY, state),
                    "whois",
                    "127.0.0.1:" + server.getLocalPort()))) {
      server.setSoTimeout(30_000);
      assertThat(places.locate(unlisted)).isEqualTo(Place.UNKNOWN);
      try (Socket query = server.accept()) {
        BufferedReader lines =
            new BufferedReader(
                new InputStreamReader(query.getInputStream(), StandardCharsets.UTF_8));
        assertThat(lines.lines().takeWhile(line -> !line.equals("end")).toList())
            .contains("198.18.7.1");
        String reply =
            "Bulk mode; whois.test\n64500 | 198.18.7.1 | 198.18.0.0/16 | NL | ripencc | 2020-01-01 | TEST\n";
        query.getOutputStream().write(reply.getBytes(StandardCharsets.UTF_8));
      }
      while (places.locate(unlisted).equals(Place.UNKNOWN) && !Thread.interrupted()) {
        LockSupport.parkNanos(10_000_000);
      }
      assertThat(places.locate(unlisted)).isEqualTo(new Place("NL", 64_500));
    }
  }
}
