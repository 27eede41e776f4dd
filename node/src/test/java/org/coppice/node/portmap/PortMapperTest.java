package org.coppice.node.portmap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class PortMapperTest {
  private static final int PORT = 0x1CB6;
  private static final LocalPort UDP = new LocalPort(Protocol.UDP, PORT);
  private static final HexFormat HEX = HexFormat.of();
  private static final String DESCRIPTION =
      """
      <root xmlns="urn:schemas-upnp-org:device-1-0"><device><serviceList>
      <service><serviceType>urn:schemas-upnp-org:service:Layer3Forwarding:1</serviceType>
      <controlURL>/other</controlURL></service>
      <service><serviceType>urn:schemas-upnp-org:service:WANIPConnection:2</serviceType>
      <controlURL>/control</controlURL></service></serviceList></device></root>
      """;
  private static final String CONNECTED =
      "<r><NewExternalIPAddress>203.0.113.9</NewExternalIPAddress></r>";

  private static final String GATEWAY = "urn:schemas-upnp-org:device:InternetGatewayDevice:2";

  private MockRouter router;

  @BeforeEach
  void start() throws IOException {
    router = new MockRouter();
  }

  @AfterEach
  void stop() {
    router.close();
  }

  private PortMapper startMapper() {
    RouterPort port = new RouterPort(router.udpAddress(), MockRouter.LOOPBACK);
    PortMapper mapper =
        new PortMapper(UDP, () -> List.of(new Pcp(port, UDP), new NatPmp(port, UDP)));
    new Thread(mapper).start();
    return mapper;
  }

  private String nextDatagram() throws InterruptedException {
    return HEX.formatHex(router.datagrams.take());
  }

  @Test
  void aPcpMappingIsMadeRenewedAndReleasedUnderOneNonce() throws Exception {
    router.udp =
        request ->
            ByteBuffer.wrap(request.clone())
                .put(1, (byte) 0x81)
                .putInt(4, 1)
                .putShort(42, (short) 0x9C40)
                .putInt(56, 0xCB007109)
                .array();
    PortMapper mapper = startMapper();
    assertThat(mapper.first().get().orElseThrow()).hasToString("203.0.113.9:40000");

    String first = nextDatagram();
    String form =
        "02010000%s00000000000000000000ffff7f000001"
            + first.substring(48, 72)
            + "110000001cb6%s00000000000000000000ffff00000000";
    assertThat(first).isEqualTo(form.formatted("00000258", "1cb6"));
    String renewal = nextDatagram();
    while (renewal.equals(first)) {
      renewal = nextDatagram();
    }
    assertThat(renewal).isEqualTo(form.formatted("00000258", "9c40"));
    mapper.stop();
    assertThat(router.datagrams)
        .extracting(HEX::formatHex)
        .contains(form.formatted("00000000", "0000"));
  }

  @Test
  void afterAFailedRenewalPcpAsksForTheSamePortUnderTheSameNonce() throws Exception {
    AtomicInteger result = new AtomicInteger();
    router.udp =
        request ->
            ByteBuffer.wrap(request.clone())
                .put(1, (byte) 0x81)
                .put(3, (byte) result.get())
                .putShort(42, (short) 0x9C40)
                .putInt(56, 0xCB007109)
                .array();
    RouterPort port = new RouterPort(router.udpAddress(), MockRouter.LOOPBACK);
    PortMapper mapper = new PortMapper(UDP, () -> List.of(new Pcp(port, UDP)));
    mapper.refresh();
    result.set(7); // NETWORK_FAILURE
    mapper.refresh();
    assertThat(mapper.outside()).isEmpty();
    result.set(0);
    mapper.refresh();

    assertThat(mapper.outside()).isPresent();
    List<String> requests = router.datagrams.stream().map(HEX::formatHex).toList();
    assertThat(requests.stream().map(request -> request.substring(48, 72)).distinct()).hasSize(1);
    assertThat(requests).last().asString().contains("1cb69c40");
  }

  @Test
  void aRouterThatKnowsOnlyNatPmpIsAskedInThat() throws Exception {
    router.udp =
        request ->
            HEX.parseHex(
                request[0] != 0
                    ? "0081000100000007"
                    : request[1] == 0
                        ? "0080000000000007cb007109"
                        : "00810000000000071cb61cb700000258");
    PortMapper mapper = startMapper();
    assertThat(mapper.first().get().orElseThrow()).hasToString("203.0.113.9:7351");
    mapper.stop();
    assertThat(router.datagrams)
        .extracting(HEX::formatHex)
        .containsSubsequence("0000", "000100001cb61cb600000258", "000100001cb6000000000000");
  }

  @Test
  void aRefusalLeavesTheNodeUnmapped() throws Exception {
    router.udp = request -> new byte[] {request[0], (byte) (request[1] | 0x80), 0, 2};
    PortMapper mapper = startMapper();
    assertThat(mapper.first().get()).isEmpty();
    mapper.stop();
  }

  @Test
  void eachProtocolAsksForATcpPortAsSuch() throws Exception {
    LocalPort tcp = new LocalPort(Protocol.TCP, PORT);
    RouterPort port = new RouterPort(router.udpAddress(), MockRouter.LOOPBACK);
    router.udp = request -> ByteBuffer.wrap(request.clone()).put(1, (byte) 0x81).array();
    new Pcp(port, tcp).map(PORT);
    assertThat(nextDatagram().substring(72)).startsWith("060000001cb61cb6");

    router.udp =
        request ->
            HEX.parseHex(
                request[1] == 0 ? "0080000000000007cb007109" : "00820000000000071cb61cb700000258");
    assertThat(new NatPmp(port, tcp).map(PORT).outside()).hasToString("203.0.113.9:7351");
    assertThat(router.datagrams).extracting(HEX::formatHex).contains("000200001cb61cb600000258");

    Upnp upnp = upnp("127.0.0.1", DESCRIPTION, tcp);
    router.soap = call -> CONNECTED;
    upnp.release(upnp.map(PORT));
    assertThat(router.posts)
        .filteredOn(call -> call.contains("<NewProtocol>TCP<"))
        .satisfiesExactly(
            call -> assertThat(call).contains("AddPortMapping"),
            call -> assertThat(call).contains("DeletePortMapping"));
  }

  private Upnp upnp(String host, String description) {
    return upnp(host, description, UDP);
  }

  private Upnp upnp(String host, String description, LocalPort local) {
    String answer =
        "HTTP/1.1 200 OK\r\nLocation: http://"
            + host
            + ":"
            + router.httpPort()
            + "/root.xml\r\n\r\n";
    router.udp = search -> answer.getBytes(StandardCharsets.US_ASCII);
    router.description = description;
    return new Upnp(
        new GatewaySearch(
            List.of(router.udpAddress()), MockRouter.LOOPBACK, Duration.ofMillis(200)),
        MockRouter.LOOPBACK,
        local);
  }

  @Test
  void quickerDevicesDoNotHideTheRouter() throws IOException {
    try (MockRouter lamp = new MockRouter();
        MockRouter bridge = new MockRouter()) {
      CountDownLatch bridgeWasAsked = new CountDownLatch(1);
      router.description = DESCRIPTION;
      router.soap = call -> CONNECTED;
      lamp.description = DESCRIPTION;
      lamp.soap = call -> CONNECTED;
      lamp.udp = search -> ssdpReply(lamp, "upnp:rootdevice");
      // It says that it is a gateway, but has no line.
      bridge.description = DESCRIPTION;
      bridge.udp = search -> ssdpReply(bridge, GATEWAY);
      bridge.soap =
          call -> {
            bridgeWasAsked.countDown();
            return "<r/>";
          };
      router.udp =
          search -> {
            try {
              bridgeWasAsked.await();
            } catch (InterruptedException stop) {
              Thread.currentThread().interrupt();
            }
            return ssdpReply(router, GATEWAY);
          };
      List<InetSocketAddress> devices =
          Stream.of(lamp, lamp, lamp, bridge, bridge, bridge, router)
              .map(MockRouter::udpAddress)
              .toList();

      Router.Lease lease = new Upnp(devices, MockRouter.LOOPBACK, UDP).map(PORT);

      assertThat(lease.outside()).hasToString("203.0.113.9:7350");
      assertThat(router.posts).last().asString().contains("AddPortMapping");
      assertThat(lamp.posts).isEmpty();
      assertThat(bridge.posts).hasSize(1);
    }
  }

  private static byte[] ssdpReply(MockRouter device, String target) {
    return "HTTP/1.1 200 OK\r\nST: %s\r\nLOCATION: http://127.0.0.1:%d/root.xml\r\n\r\n"
        .formatted(target, device.httpPort())
        .getBytes(StandardCharsets.US_ASCII);
  }

  @Test
  void upnpGetsPastATakenPortAndARouterWithoutLeases() throws IOException {
    Upnp upnp = upnp("127.0.0.1", DESCRIPTION);
    router.soap =
        call ->
            call.contains("<NewExternalPort>7350<")
                ? "<e><errorCode>718</errorCode></e>"
                : call.contains("<NewLeaseDuration>600<")
                    ? "<e><errorCode>725</errorCode></e>"
                    : CONNECTED;
    Router.Lease lease = upnp.map(PORT);
    assertThat(lease.outside().toString()).startsWith("203.0.113.9:").doesNotEndWith(":7350");
    String port = "<NewExternalPort>" + lease.outside().port() + "<";
    assertThat(router.posts)
        .last()
        .asString()
        .contains(
            port,
            "WANIPConnection:2",
            "<NewInternalPort>7350<",
            "<NewInternalClient>127.0.0.1<",
            "<NewLeaseDuration>0<");
    upnp.release(lease);
    assertThat(router.posts).last().asString().contains("DeletePortMapping", port);
  }

  @Test
  void aDeviceCannotPointTheNodeAtAnotherHostOrHandItEntities() {
    router.soap = call -> CONNECTED;
    String elsewhere = "http://localhost:" + router.httpPort() + "/control";
    assertThatIOException().isThrownBy(() -> upnp("localhost", DESCRIPTION).map(PORT));
    assertThatIOException()
        .isThrownBy(
            () -> upnp("127.0.0.1", DESCRIPTION.replace("/control<", elsewhere + "<")).map(PORT));
    assertThatIOException()
        .isThrownBy(
            () -> upnp("127.0.0.1", "<!DOCTYPE root [<!ENTITY a 'b'>]>" + DESCRIPTION).map(PORT));
    assertThat(router.posts).isEmpty();
  }

  @Test
  void theRouterIsFoundInEachSystemsTable() {
    String linux =
        """
        Iface\tDestination\tGateway\tFlags\tRefCnt\tUse\tMetric\tMask\tMTU
        tun0\t00000000\t00000000\t0001\t0\t0\t0\t00000000\t0
        wlan0\t00000000\tFE01A8C0\t0003\t0\t0\t600\t00000000\t0
        eth0\t00000000\t0102A8C0\t0003\t0\t0\t100\t00000000\t0
        eth0\t0002A8C0\t00000000\t0001\t0\t0\t0\t00FFFFFF\t0
        """;
    String mac =
        "Destination Gateway Flags\ndefault link#17 UCSg\ndefault  192.168.2.1  UGScg en0\n";
    String windows =
        "Active Routes:\r\n     0.0.0.0     0.0.0.0   192.168.2.1  192.168.2.20  25\r\n";
    assertThat(
            List.of(
                DefaultGateway.inLinuxTable(linux),
                DefaultGateway.inNetstat(mac),
                DefaultGateway.inNetstat(windows)))
        .allSatisfy(
            found -> assertThat(found.map(InetAddress::getHostAddress)).contains("192.168.2.1"));
    assertThat(DefaultGateway.inLinuxTable("Iface\tDestination\n")).isEmpty();
  }
}
