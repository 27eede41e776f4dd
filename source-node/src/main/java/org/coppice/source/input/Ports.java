package org.coppice.source.input;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.NetworkChannel;
import java.util.List;
import org.coppice.node.text.Failures;
import org.coppice.node.udp.Addresses;
import org.coppice.node.udp.OwnAddresses;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;

/** What the listening inputs share: binding, and saying where to send. */
final class Ports {
  static final String OBS_SERVER = "OBS server (Settings > Stream > Custom)";

  private Ports() {}

  static InetSocketAddress resolve(HostPort address) throws IOException {
    InetSocketAddress resolved = new InetSocketAddress(address.host(), address.port());
    if (resolved.isUnresolved()) {
      throw new IOException("cannot find the host " + address.host() + " to listen on");
    }
    return resolved;
  }

  /** Closes the channel if it cannot be bound. Returns the address, with the port that it got. */
  static InetSocketAddress bind(NetworkChannel channel, InetSocketAddress address, String protocol)
      throws IOException {
    try {
      channel.bind(address);
      int port = ((InetSocketAddress) channel.getLocalAddress()).getPort();
      return new InetSocketAddress(address.getAddress(), port);
    } catch (IOException failed) {
      channel.close();
      String reason = Failures.reason(failed);
      throw new IOException(
          String.format(
              "cannot listen for %s on %s: %s; %s",
              protocol,
              Addresses.of(address),
              reason,
              reason.contains("assign")
                  ? "this input listens, so name an address of this computer"
                  : "name another port in INPUT"),
          failed);
    }
  }

  /** The address for an encoder to send to: for a wildcard, the likeliest of this computer's. */
  static String target(InetSocketAddress bound) {
    List<Address> own = OwnAddresses.of(bound);
    // Encoders are mostly on the local network, and some have no IPv6.
    return own.stream().filter(Address::isIpv4).findFirst().orElse(own.get(0)).toString();
  }
}
