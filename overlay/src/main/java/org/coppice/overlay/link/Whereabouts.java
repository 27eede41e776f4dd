package org.coppice.overlay.link;

import java.util.List;
import java.util.function.Predicate;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;

/**
 * Works out from what peers say where this node is, and whether it can be reached. Each address
 * family is judged apart. The public methods speak of the main one: that with the wider scope, and
 * among equals IPv4, which most peers have.
 */
public final class Whereabouts {
  private static final long RECHECK_NS = Nanos.seconds(2);

  private final Host host;
  private final Place stated;
  private final Timers timers;
  private final Sightings ipv4;
  private final Sightings ipv6;
  private final PagePorts pagePorts;
  private Sightings main;
  private Contact self;
  private Address.Scope calledFrom = Address.Scope.NONE;

  Whereabouts(NodeId id, Place stated, Host host, Timers timers, Predicate<Address> isLinked) {
    this.host = host;
    this.stated = stated;
    this.timers = timers;
    ipv4 = new Sightings(host, timers, isLinked);
    ipv6 = new Sightings(host, timers, isLinked);
    pagePorts = new PagePorts(timers);
    main = ipv4;
    self = new Contact(id, isPage() ? Address.NOWHERE.asPage() : Address.NOWHERE, stated);
    // A WHOIS answer comes later than the join.
    timers.every(RECHECK_NS, RECHECK_NS, this::locate);
  }

  public Contact self() {
    return self;
  }

  public @Nullable Address seenAt() {
    return main.address();
  }

  public Reachability reachability() {
    return isPage() ? pagePorts.reachability() : main.reachability();
  }

  /**
   * What others can expect of this node. It takes two peers to prove a NAT symmetric, and behind
   * one a node may never reach a second. So one that reaches nobody else counts as such meanwhile.
   */
  public Reachability expectedReach() {
    return !isPage() && main.isShutIn(timers.nowNs()) ? Reachability.SYMMETRIC_NAT : reachability();
  }

  /** This node calls a peer, or opens its NAT for that peer's call. */
  void onTry(Address peer) {
    if (!peer.isPage()) {
      towards(peer).onTry(peer, timers.nowNs());
    }
  }

  /** It is a page's only sign that it is open: a browser hides its own address from it. */
  public void onReachedFromSymmetricNat(Address peer) {
    if (isPage() && !peer.subscriber().equals(self.address().subscriber())) {
      pagePorts.onReachedFromSymmetricNat();
    }
  }

  /** The widest scope from which a stranger has called. */
  public Address.Scope calledFrom() {
    return calledFrom;
  }

  /** A stranger's call came through with no hole punched for it. */
  void onReachedUnasked(Address caller) {
    towards(caller).onReachedUnasked();
    // A router may loop a call from inside back under its own public address.
    Address own = towards(caller).address();
    boolean isNeighbor =
        caller.scope() == Address.Scope.PUBLIC
            && own != null
            && own.subscriber().equals(caller.subscriber());
    Address.Scope scope = isNeighbor ? Address.Scope.PRIVATE : caller.scope();
    calledFrom = scope.compareTo(calledFrom) > 0 ? scope : calledFrom;
  }

  PagePorts pagePorts() {
    return pagePorts;
  }

  /** What is known in the family of this address. */
  Sightings towards(Address peer) {
    return peer.isIpv4() ? ipv4 : ipv6;
  }

  /** This node's address in the family that {@code peer} is not of, if it would mean much there. */
  @Nullable Address otherAddress(Address peer) {
    if (isPage() || peer.isPage()) {
      return null;
    }
    Address seen = (peer.isIpv4() ? ipv6 : ipv4).address();
    if (seen != null) {
      return seen.isReachableFrom(peer) ? seen : null;
    }
    for (Address own : host.addresses()) {
      if (!own.isSameFamily(peer) && own.scope() == Address.Scope.PUBLIC) {
        return own;
      }
    }
    return null;
  }

  /** For a real address, false only if the host lists its own, and none leads there. */
  boolean canSendTo(Address peer) {
    if (peer.scope() == Address.Scope.NONE) {
      return false;
    }
    if (peer.isPage()) {
      return knowsPages();
    }
    List<Address> own = host.addresses();
    boolean staysInside =
        peer.scope() == Address.Scope.LOOPBACK
            || own.stream().allMatch(it -> it.scope() == Address.Scope.LOOPBACK);
    return own.isEmpty()
        || own.stream()
            .anyMatch(
                it ->
                    it.isSameFamily(peer) && (staysInside || it.scope() != Address.Scope.LOOPBACK));
  }

  boolean isPage() {
    return host.kind() == Host.Kind.PAGE;
  }

  boolean knowsPages() {
    return host.kind() != Host.Kind.UDP_ONLY;
  }

  /** An answer says no more than the caller can read, so that it is no longer than the call. */
  Greeting greet(int index, Address peer, boolean mentionsPages) {
    return new Greeting(
        index, self.place(), peer, host.locate(peer.asPlain()), mentionsPages && knowsPages());
  }

  void onGreeting(Address peer, Greeting greeting, boolean asCaller) {
    Address seenAt = greeting.seenAt();
    // A page knows only the address that it was told to call.
    if (peer.isPage() || seenAt.isPage() != isPage()) {
      return;
    }
    // A peer sees this node from its own side of the network: a public one never sees a private
    // address, or one of the other family.
    boolean isImpossible =
        !seenAt.isReachableFrom(peer)
            || (peer.scope() == Address.Scope.PUBLIC && !seenAt.isSameFamily(peer));
    if (isImpossible && !host.isOwn(seenAt)) {
      return;
    }
    long nowNs = timers.nowNs();
    pagePorts.onSeen(peer, seenAt);
    towards(seenAt).add(peer, greeting, asCaller, nowNs);
    Address four = ipv4.prune(nowNs) ? ipv4.address() : null;
    Address six = ipv6.prune(nowNs) ? ipv6.address() : null;
    main = four != null && (six == null || four.scope().compareTo(six.scope()) >= 0) ? ipv4 : ipv6;
    locate();
  }

  private void locate() {
    Address address = main.address();
    if (address != null) {
      Place place = stated.orElse(host.locate(address)).orElse(main.hearsay());
      if (!place.equals(self.place()) || !address.equals(self.address())) {
        self = new Contact(self.id(), address, place);
      }
    }
  }
}
