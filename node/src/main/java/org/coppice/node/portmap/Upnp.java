package org.coppice.node.portmap;

import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/** Maps a port on a UPnP Internet Gateway Device, of version 1 or 2. */
final class Upnp implements Router {
  static final int SEARCH_PORT = 1900;
  static final String SEARCH_GROUP = "239.255.255.250";

  private static final int MAP_TRIES = 5;
  private static final String PORT_TAKEN = "718";
  private static final String ONLY_PERMANENT_LEASES = "725";

  private final GatewaySearch search;
  private final InetAddress from;
  private final LocalPort localPort;
  private @Nullable UpnpService service;

  Upnp(List<InetSocketAddress> searchAt, InetAddress from, LocalPort localPort) {
    this(new GatewaySearch(searchAt, from, GatewaySearch.ROUND), from, localPort);
  }

  Upnp(GatewaySearch search, InetAddress from, LocalPort localPort) {
    this.search = search;
    this.from = from;
    this.localPort = localPort;
  }

  @Override
  public String protocol() {
    return "UPnP";
  }

  @Override
  public Lease map(int wishedPort) throws IOException {
    // A router that has restarted often serves on another port, so look for it every time.
    UpnpService found = search.find();
    service = found;
    byte[] ip = NetUtil.createByteArrayFromIpAddressString(found.outsideIp());
    if (ip == null) {
      throw new IOException("the router has no outside address");
    }
    return new Lease(Address.of(ip, add(found, wishedPort)), LIFETIME_SECONDS);
  }

  private int add(UpnpService gateway, int wishedPort) throws IOException {
    int port = wishedPort;
    int seconds = LIFETIME_SECONDS;
    for (int attempt = 1; ; attempt++) {
      try {
        gateway.call(
            "AddPortMapping",
            "NewRemoteHost",
            "",
            "NewExternalPort",
            port,
            "NewProtocol",
            localPort.protocol(),
            "NewInternalPort",
            localPort.number(),
            "NewInternalClient",
            ownAddressTowards(gateway),
            "NewEnabled",
            1,
            "NewPortMappingDescription",
            "Coppice",
            "NewLeaseDuration",
            seconds);
        return port;
      } catch (UpnpService.Refusal refusal) {
        if (refusal.code.equals(ONLY_PERMANENT_LEASES) && seconds != 0) {
          seconds = 0;
        } else if (refusal.code.equals(PORT_TAKEN) && attempt < MAP_TRIES) {
          port = ThreadLocalRandom.current().nextInt(20_000, 60_000);
        } else {
          throw refusal;
        }
      }
    }
  }

  private String ownAddressTowards(UpnpService gateway) throws IOException {
    // Connecting a UDP socket picks a route and sends nothing.
    try (DatagramSocket socket = new DatagramSocket(0, from)) {
      socket.connect(new InetSocketAddress(gateway.control().getHost(), SEARCH_PORT));
      return socket.getLocalAddress().getHostAddress();
    }
  }

  @Override
  public void release(Lease lease) throws IOException {
    if (service != null) {
      service.call(
          "DeletePortMapping",
          "NewRemoteHost",
          "",
          "NewExternalPort",
          lease.outside().port(),
          "NewProtocol",
          localPort.protocol());
    }
  }
}
