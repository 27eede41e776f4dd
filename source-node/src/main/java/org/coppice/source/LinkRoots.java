package org.coppice.source;

import io.netty.util.NetUtil;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;

/** The addresses that a link names, and what limits their use. */
record LinkRoots(List<HostPort> roots, Optional<String> caveat) {
  /**
   * @param own the socket's addresses, the best first
   * @param mapped what the router forwards to it
   */
  static LinkRoots choose(SourceOptions.Link link, List<Address> own, Optional<Address> mapped) {
    List<HostPort> roots = new ArrayList<>(link.mirrors());
    if (link.advertise() != null) {
      roots.add(link.advertise().orPort(mapped.orElse(own.get(0)).port()));
    } else {
      ownChoice(own, mapped).stream()
          // Behind a NAT, the mirrors are the way in.
          .filter(address -> link.mirrors().isEmpty() || address.scope() == Address.Scope.PUBLIC)
          .forEach(address -> roots.add(HostPort.parse(address.toString())));
    }
    return new LinkRoots(roots.stream().distinct().toList(), caveat(roots, own.get(0).port()));
  }

  /**
   * The source's own addresses that may not work as they claim to. One that it found for itself and
   * that is not public has a caveat instead.
   */
  List<HostPort> unproved(SourceOptions.Link link) {
    return roots.stream()
        .filter(root -> !link.mirrors().contains(root))
        .filter(root -> link.advertise() != null || scopeOf(root) == Address.Scope.PUBLIC)
        .toList();
  }

  /** The port at which the link names the source itself, or 0 if it names only mirrors. */
  int ownPort(SourceOptions.Link link) {
    return roots.stream()
        .filter(root -> !link.mirrors().contains(root))
        .mapToInt(HostPort::port)
        .findFirst()
        .orElse(0);
  }

  /** Empty for a name. */
  static Optional<Address> numeric(HostPort root) {
    return Optional.ofNullable(NetUtil.createByteArrayFromIpAddressString(root.host()))
        .map(ip -> Address.of(ip, root.port()));
  }

  /** A name counts as public, unless it is of a kind that never is. */
  static Address.Scope scopeOf(HostPort root) {
    Optional<Address> address = numeric(root);
    if (address.isPresent()) {
      return address.get().scope();
    }
    String name = root.host().toLowerCase(Locale.ROOT);
    if (root.port() == 0) {
      return Address.Scope.NONE;
    }
    if (name.matches("(.*\\.)?localhost")) {
      return Address.Scope.LOOPBACK;
    }
    boolean isLocal = name.matches("[^.]*|.*\\.(local|lan|internal|home\\.arpa)");
    return isLocal ? Address.Scope.PRIVATE : Address.Scope.PUBLIC;
  }

  /** The best IPv4 address, and the best IPv6 one if that is public or the only way in. */
  static List<Address> ownChoice(List<Address> own, Optional<Address> mapped) {
    // A router that is itself behind a carrier's NAT maps to an address that is no better.
    Optional<Address> ipv4 =
        mapped
            .filter(address -> address.scope() == Address.Scope.PUBLIC)
            .or(() -> own.stream().filter(Address::isIpv4).findFirst());
    Optional<Address> ipv6 =
        own.stream()
            .filter(address -> !address.isIpv4())
            .filter(
                address -> address.scope() == Address.Scope.PUBLIC || address.equals(own.get(0)))
            .findFirst();
    return Stream.concat(ipv4.stream(), ipv6.stream()).distinct().toList();
  }

  private static Optional<String> caveat(List<HostPort> roots, int port) {
    List<HostPort> open =
        roots.stream().filter(root -> scopeOf(root) == Address.Scope.PUBLIC).toList();
    String remedy =
        " To reach everyone, use --port-map; or forward UDP port "
            + port
            + " and name it with --advertise; or use a --mirror";
    if (open.stream().anyMatch(root -> !root.host().contains(":"))) {
      return Optional.empty();
    }
    if (!open.isEmpty()) {
      return Optional.of(
          "Beyond your network, this link works only over IPv6, and if your router lets it in."
              + remedy);
    }
    if (roots.stream().anyMatch(root -> scopeOf(root) == Address.Scope.PRIVATE)) {
      return Optional.of("This link works only on your local network." + remedy);
    }
    return Optional.of(
        "This link works only on this computer, as it names a loopback address. Others need one"
            + " that they can reach: see --listen, --advertise and --mirror");
  }
}
