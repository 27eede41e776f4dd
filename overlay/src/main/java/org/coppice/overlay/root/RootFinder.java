package org.coppice.overlay.root;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.link.Knock;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.root.RootMessage.Hello;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.jspecify.annotations.Nullable;

/**
 * Greets the addresses in a link one at a time, follows a referral if it gets one, and keeps the
 * roots that answer.
 */
public final class RootFinder {
  private static final int MISSES_BEFORE_DEAD = 3;

  /** One refusal may come from a source that is still starting. */
  private static final int REFUSALS_BEFORE_SURE = 3;

  /** A busy root takes this long to answer, and asking again would only make it busier. */
  private static final long ANSWER_NS = Nanos.millis(500);

  /** How long one address has to answer before the next is tried as well. */
  private static final long TURN_NS = Nanos.millis(250);

  /** After so many referrals that led nowhere, the root itself is asked. */
  private static final int MAX_ERRANDS = 2;

  /** A mirror that has referred this node would only do the same again. */
  private static final long REFERRAL_LASTS_NS = Nanos.seconds(300);

  private static final class Door {
    long linkedNs = Nanos.LONG_AGO;
    long referredNs = Nanos.LONG_AGO;
    @Nullable Contact peer;
    int misses;
    int refusals;
  }

  private final ChannelKey key;
  private final Links links;
  private final Timers timers;
  private final Map<Address, Door> doors = new LinkedHashMap<>();
  private final List<Contact> roots = new ArrayList<>();

  private final Deque<Address> round = new ArrayDeque<>();
  private final Alarm turn;
  private final @Nullable Curves curves;
  private @Nullable Errand errand;
  private int errands;

  /** With {@code curves}, to check them, it takes referrals. */
  public RootFinder(ChannelKey key, Links links, Timers timers, @Nullable Curves curves) {
    this.curves = curves;
    turn = new Alarm(timers, this::greetNext);
    this.key = key;
    this.timers = timers;
    this.links = links;
  }

  public void setAddresses(List<Address> addresses) {
    doors.keySet().retainAll(addresses);
    addresses.forEach(address -> doors.putIfAbsent(address, new Door()));
  }

  /** In the order in which they first answered. */
  public List<Contact> roots() {
    return roots;
  }

  /** Whether every address that answers at all has denied the channel, again and again. */
  public boolean isDenied() {
    return !doors.isEmpty()
        && doors.values().stream().allMatch(door -> door.refusals >= REFUSALS_BEFORE_SURE);
  }

  /** Goes through the addresses until one answers, unless it is doing so already. */
  public void greet() {
    if (round.isEmpty() && (errand == null || !errand.isUnderWay())) {
      round.addAll(doors.keySet());
      greetNext();
    }
  }

  private void greetNext() {
    Address address = round.poll();
    Door door = address == null ? null : doors.get(address);
    if (address != null && door != null) {
      greet(address, door);
    }
    if (!round.isEmpty()) {
      turn.after(TURN_NS);
    }
  }

  /** The referral that named the peer, if it may vouch for that epoch. */
  public @Nullable Referral referralTo(NodeId member, Epoch epoch) {
    return errand != null && errand.names(member) && errand.referral.admits(epoch)
        ? errand.referral
        : null;
  }

  /**
   * A member that was named has shown the epoch. Returns the source, if it was that who named it.
   */
  public @Nullable Contact onMembersWelcome() {
    Errand done = errand;
    errand = null;
    errands = 0;
    if (done == null) {
      return null;
    }
    done.end();
    Referral.Proof proof = done.referral.proof();
    return proof == null ? null : new Contact(proof.source(), done.root, Place.UNKNOWN);
  }

  private boolean onReferral(Address from, Door door, byte[] nonce, WireReader in) {
    Referral referral = Referral.read(in);
    if (curves == null
        || !referral.members().stream().allMatch(it -> it.address().isReachableFrom(from))
        || !referral.holds(key, nonce, curves)) {
      return false;
    }
    door.misses = 0;
    door.refusals = 0;
    door.referredNs = timers.nowNs();
    round.clear();
    if (errand == null || !errand.isUnderWay()) {
      errands++;
      errand = new Errand(referral, from, key, links.common(), timers);
    }
    return true;
  }

  /** Greets the addresses that have not shown themselves to be roots of this epoch. */
  public void greetOthers() {
    Set<Door> answered = new HashSet<>();
    roots.forEach(root -> answered.addAll(doorsOf(root.id(), root.address())));
    doors.forEach(
        (address, door) -> {
          if (!answered.contains(door) && timers.nowNs() - door.referredNs > REFERRAL_LASTS_NS) {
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
    round.clear();
    errands = 0;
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
      turn.after(0);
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
      dial(address, door);
    }
    if (++door.misses > MISSES_BEFORE_DEAD && roots.size() > 1) {
      roots.removeIf(root -> root.address().equals(address));
    }
  }

  private void dial(Address address, Door door) {
    Consumer<Contact> onLinked =
        found -> {
          // Several greetings may have waited for this one call.
          if (door.linkedNs != timers.nowNs()) {
            door.peer = found;
            door.linkedNs = timers.nowNs();
            links.common().send(found, new Hello(key));
          }
        };
    if (curves != null && errands < MAX_ERRANDS) {
      links.dial(
          address, new Knock(key, (nonce, in) -> onReferral(address, door, nonce, in)), onLinked);
    } else {
      links.dial(address, onLinked);
    }
  }
}
