package org.coppice.overlay.root;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.root.RootMessage.Hello;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** Greets the addresses in a link, and keeps the roots that answer. */
public final class RootFinder {
  private static final int MISSES_BEFORE_DEAD = 3;

  /** One refusal may come from a source that is still starting. */
  private static final int REFUSALS_BEFORE_SURE = 3;

  /** A busy root takes this long to answer, and asking again would only make it busier. */
  private static final long ANSWER_NS = Nanos.millis(500);

  private static final class Door {
    long linkedNs = Nanos.LONG_AGO;
    @Nullable Contact peer;
    int misses;
    int refusals;
  }

  private final ChannelKey key;
  private final Links links;
  private final Timers timers;
  private final Map<Address, Door> doors = new LinkedHashMap<>();
  private final List<Contact> roots = new ArrayList<>();

  public RootFinder(ChannelKey key, Links links, Timers timers) {
    this.key = key;
    this.timers = timers;
    this.links = links;
  }

  public void setAddresses(List<Address> addresses) {
    doors.keySet().retainAll(addresses);
    addresses.forEach(address -> doors.putIfAbsent(address, new Door()));
  }

  /** In the order in which they first answered, so the nearest comes first. */
  public List<Contact> roots() {
    return roots;
  }

  /** Whether every address that answers at all has denied the channel, again and again. */
  public boolean isDenied() {
    return !doors.isEmpty()
        && doors.values().stream().allMatch(door -> door.refusals >= REFUSALS_BEFORE_SURE);
  }

  public void greet() {
    doors.forEach(this::greet);
  }

  /** Greets the addresses that have not shown themselves to be roots of this epoch. */
  public void greetOthers() {
    Set<Door> answered = new HashSet<>();
    roots.forEach(root -> answered.addAll(doorsOf(root.id(), root.address())));
    doors.forEach(
        (address, door) -> {
          if (!answered.contains(door)) {
            greet(address, door);
          }
        });
  }

  /** Whether the peer is a root, or is behind one of the link's addresses. */
  public boolean knows(NodeId peer, Address address) {
    return !doorsOf(peer, address).isEmpty()
        || roots.stream().anyMatch(root -> root.id().equals(peer));
  }

  /** A new epoch has begun, whose roots are yet to show themselves. */
  public void forgetRoots() {
    roots.clear();
  }

  /** The next epoch is known from a parent. Its roots are taken to be where the last ones were. */
  public void onSuccessor(NodeId oldSource, NodeId newSource) {
    roots.replaceAll(
        root ->
            root.id().equals(oldSource)
                ? new Contact(newSource, root.address(), root.place())
                : root);
  }

  public void onWelcome(Contact root) {
    for (Door door : doorsOf(root.id(), root.address())) {
      door.misses = 0;
      door.refusals = 0;
    }
    if (!roots.contains(root) && roots.size() < 2 * ChannelLink.MAX_ROOTS) {
      roots.removeIf(
          known -> known.id().equals(root.id()) || known.address().equals(root.address()));
      roots.add(root);
    }
  }

  public void onNoChannel(Contact from, boolean isWaiting) {
    for (Door door : doorsOf(from.id(), from.address())) {
      door.misses = 0;
      door.refusals = isWaiting ? 0 : door.refusals + 1;
    }
  }

  /** A root with both IPv4 and IPv6 is behind two doors, and answers through one. */
  private List<Door> doorsOf(NodeId root, Address rootAddress) {
    List<Door> found = new ArrayList<>();
    doors.forEach(
        (address, door) -> {
          if (address.equals(rootAddress) || (door.peer != null && door.peer.id().equals(root))) {
            found.add(door);
          }
        });
    return found;
  }

  private void greet(Address address, Door door) {
    long linkedForNs = timers.nowNs() - door.linkedNs;
    if (linkedForNs < ANSWER_NS) {
      return;
    }
    Contact peer = door.peer;
    boolean isLinked = peer != null && links.common().isLinked(peer.id());
    if (peer != null && isLinked) {
      links.common().send(peer, new Hello(key));
    }
    // A restarted source has a new key, and cannot read what is sent on the old link.
    // Dialling a linked root's other address would move the link, and lose what is on its way.
    if (!isLinked
        || (door.misses > 0
            && linkedForNs > 3 * ANSWER_NS
            && (links.isLinkedAt(address) || (peer != null && peer.address().equals(address))))) {
      links.dial(
          address,
          found -> {
            // Several greetings may have waited for this one call.
            if (door.linkedNs != timers.nowNs()) {
              door.peer = found;
              door.linkedNs = timers.nowNs();
              links.common().send(found, new Hello(key));
            }
          });
    }
    if (++door.misses > MISSES_BEFORE_DEAD && roots.size() > 1) {
      roots.removeIf(root -> root.address().equals(address));
    }
  }
}
