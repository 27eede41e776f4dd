package org.coppice.source;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import org.coppice.node.udp.Addresses;
import org.coppice.node.udp.WrittenAddress;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/** The address that a web link names. It is chosen as {@link LinkRoots} chooses a link's. */
record WebAddress(HostPort address) {
  /**
   * @param own the UDP socket's addresses, the best first
   * @param mapped what the router forwards to the web port
   */
  static WebAddress choose(
      @Nullable WrittenAddress advertise,
      InetSocketAddress bound,
      List<Address> own,
      Optional<Address> mapped) {
    if (advertise != null) {
      int port = mapped.map(Address::port).orElse(bound.getPort());
      return new WebAddress(new HostPort(advertise.host(), port));
    }
    List<Address> served =
        bound.getAddress().isAnyLocalAddress()
            ? own.stream().map(address -> Address.of(address.ip(), bound.getPort())).toList()
            : List.of(Addresses.of(bound));
    List<Address> choice = LinkRoots.ownChoice(served, mapped);
    return new WebAddress(HostPort.parse(choice.get(0).toString()));
  }

  /** With the link's secret, which a browser sends to no server. */
  String linkTo(ChannelLink link) {
    return "http://" + address + "/#" + link.text();
  }

  Optional<String> caveat() {
    return switch (LinkRoots.scopeOf(address)) {
      case PUBLIC -> Optional.empty();
      case PRIVATE ->
          Optional.of(
              "The web link works only on your local network. To reach everyone, use --port-map;"
                  + " or forward TCP port "
                  + address.port()
                  + " and use --advertise; or give a mirror --web and share its address");
      case LOOPBACK, NONE ->
          Optional.of("The web link works only on this computer; see --web and --advertise");
    };
  }
}
