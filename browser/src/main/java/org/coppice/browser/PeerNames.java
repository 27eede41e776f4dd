package org.coppice.browser;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * Translates between the overlay's addresses and the peers of {@code paths.js}: {@code HOST:PORT},
 * or {@code page:HOST:PORT}. A page cannot look a name up, though WebRTC can call one, so a root
 * that the link names gets a stand-in address.
 */
final class PeerNames {
  private static final String PAGE = "page:";
  private static final int LOOPBACK = 0x7F000001;
  private static final int MAX_PARSED = 256;

  /** 203.0.113.240: public to the overlay, yet kept for documentation, so nobody is there. */
  private static final int FIRST_STAND_IN = 0xCB0071F0;

  private final List<Address> roots;
  private final Map<Address, String> names = new HashMap<>();
  private final Map<String, Address> standIns = new HashMap<>();

  /** Every datagram comes with its peer's name. */
  private final Map<String, Address> parsed = new HashMap<>();

  PeerNames(List<HostPort> linked) {
    roots = add(linked);
  }

  /** The addresses of further hosts that the link names. */
  List<Address> add(List<HostPort> linked) {
    List<Address> addresses = new ArrayList<>();
    for (HostPort root : linked) {
      Address address =
          root.host().equalsIgnoreCase("localhost")
              ? Address.ipv4(LOOPBACK, root.port())
              : IpLiteral.parse(root);
      addresses.add(address != null ? address : standIn(root));
    }
    return addresses;
  }

  private Address standIn(HostPort root) {
    Address address =
        standIns.computeIfAbsent(
            root.toString(), name -> Address.ipv4(FIRST_STAND_IN + names.size(), root.port()));
    names.put(address, root.toString());
    return address;
  }

  List<Address> roots() {
    return List.copyOf(roots);
  }

  String name(Address address) {
    String name = names.get(address);
    return name != null ? name : (address.isPage() ? PAGE : "") + address;
  }

  /** Null if it is malformed, or a name that the link does not have. */
  @Nullable Address address(String peer) {
    Address standIn = standIns.get(peer);
    if (standIn != null) {
      return standIn;
    }
    if (parsed.size() == MAX_PARSED) {
      parsed.clear();
    }
    return parsed.computeIfAbsent(peer, PeerNames::parse);
  }

  private static @Nullable Address parse(String peer) {
    boolean isPage = peer.startsWith(PAGE);
    try {
      Address address = IpLiteral.parse(HostPort.parse(peer.substring(isPage ? PAGE.length() : 0)));
      return address != null && isPage ? address.asPage() : address;
    } catch (IllegalArgumentException malformed) {
      return null;
    }
  }
}
