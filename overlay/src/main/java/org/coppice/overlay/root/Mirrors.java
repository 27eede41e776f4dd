package org.coppice.overlay.root;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.root.RootMessage.Appoint;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.NodeId;

/** The source's mirrors. The source calls them, so it may be behind any NAT. */
public final class Mirrors {
  private final Links links;
  private final SigningKey key;
  private final Supplier<Warrant> warrant;
  private final Map<Address, NodeId> appointed = new HashMap<>();
  private List<Address> addresses = List.of();

  public Mirrors(Links links, SigningKey key, Supplier<Warrant> warrant) {
    this.links = links;
    this.key = key;
    this.warrant = warrant;
  }

  public void setAddresses(List<Address> mirrors) {
    addresses = List.copyOf(mirrors);
    appointed.keySet().retainAll(addresses);
  }

  public boolean contains(NodeId peer) {
    return appointed.containsValue(peer);
  }

  public int size() {
    return (int) appointed.values().stream().distinct().count();
  }

  public boolean isAt(Address address) {
    return addresses.contains(address);
  }

  /** Calls each mirror that is not being fed. */
  public void appoint(Predicate<NodeId> isFed) {
    for (Address address : addresses) {
      NodeId known = appointed.get(address);
      if (known == null || !isFed.test(known)) {
        links.dial(
            address,
            mirror -> {
              appointed.put(address, mirror.id());
              links.common().send(mirror, new Appoint(warrant.get().grantedTo(mirror.id(), key)));
            });
      }
    }
  }
}
