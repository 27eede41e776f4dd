package org.coppice.node.udp;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.coppice.overlay.wire.Address;

/** Finds the addresses at which a bound socket can be reached, without sending anything. */
public final class OwnAddresses {
  /** Bridges to containers and virtual machines, which lead to no other host. */
  private static final List<String> INWARD = List.of("docker", "br-", "virbr", "vmnet", "vbox");

  private OwnAddresses() {}

  /** The likeliest to serve other hosts first: by scope, and IPv4 before IPv6 within one. */
  public static List<Address> of(InetSocketAddress bound) {
    if (!bound.getAddress().isAnyLocalAddress()) {
      return List.of(Addresses.of(bound));
    }
    boolean hasIpv6 = bound.getAddress() instanceof Inet6Address;
    List<Address> found = new ArrayList<>();
    for (NetworkInterface device : devices()) {
      for (InetAddress ip : Collections.list(device.getInetAddresses())) {
        Address address = Address.of(ip.getAddress(), bound.getPort());
        if (address.isIpv4() || (hasIpv6 && !ip.isLinkLocalAddress())) {
          found.add(address);
        }
      }
    }
    if (found.isEmpty()) {
      found.add(Address.of(InetAddress.getLoopbackAddress().getAddress(), bound.getPort()));
    }
    found.sort(Comparator.comparing(Address::scope).thenComparing(Address::isIpv4).reversed());
    return List.copyOf(found);
  }

  private static List<NetworkInterface> devices() {
    List<NetworkInterface> up = new ArrayList<>();
    try {
      for (NetworkInterface device : Collections.list(NetworkInterface.getNetworkInterfaces())) {
        if (device.isUp()) {
          up.add(device);
        }
      }
    } catch (SocketException none) {
      return up;
    }
    up.sort(Comparator.comparing(device -> INWARD.stream().anyMatch(device.getName()::startsWith)));
    return up;
  }
}
