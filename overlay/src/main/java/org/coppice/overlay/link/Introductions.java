package org.coppice.overlay.link;

import java.util.List;
import org.coppice.overlay.link.LinkMessage.Introduce;
import org.coppice.overlay.link.LinkMessage.OtherAddress;
import org.coppice.overlay.link.LinkMessage.Punch;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.jspecify.annotations.Nullable;

/** Asks the peer who named a node for help in reaching it, and gives such help to others. */
final class Introductions {
  /** How often an Introduce may be passed on towards a peer that has a link with its target. */
  static final int MAX_HOPS = 3;

  private final Endpoint endpoint;
  private final Messenger messenger;
  private final DualStack dualStack;

  /** Who named the nodes that this one may call. */
  private final Recent<NodeId, Contact> introducers;

  /** Which parent or child named the nodes that this one may name in turn. */
  private final Recent<NodeId, NodeId> namers;

  /** The callers and targets that were lately brought together. */
  private final Recent<List<NodeId>, Boolean> introduced;

  /** A member of the committee introduces each of its joiners to a dozen parents. */
  private final TokenBucket favors = new TokenBucket(600, 600);

  Introductions(Endpoint endpoint, Messenger messenger, DualStack dualStack) {
    this.endpoint = endpoint;
    this.messenger = messenger;
    this.dualStack = dualStack;
    introducers = new Recent<>(endpoint.timers(), 96, Link.FRESH_NS);
    introduced = new Recent<>(endpoint.timers(), 256, Nanos.seconds(3));
    // A parent names a node once, and not again until something changes.
    namers = new Recent<>(endpoint.timers(), 128, Nanos.seconds(3600));
  }

  boolean admit(Contact told, Contact introducer) {
    if (told.id().equals(messenger.self().id())
        || (told.isPage() && !endpoint.whereabouts().knowsPages())
        || endpoint.table().isShunned(told.id(), told.address())
        || endpoint.steers(introducer, told.address())) {
      return false;
    }
    if (!told.id().equals(introducer.id())) {
      introducers.put(told.id(), introducer);
    }
    return true;
  }

  /**
   * Every message is read through this. An address of narrower scope than its sender's is blanked
   * here, so that no protocol can call it, or pass it on to a peer that trusts this node more.
   */
  WireReader.Screen screenFor(Link sender) {
    return new WireReader.Screen() {
      @Override
      public Address pass(Address named) {
        return named.isReachableFrom(sender.peer.address()) ? named : Address.NOWHERE;
      }

      @Override
      public void onContact(Contact named) {
        onNamed(named, sender);
      }
    };
  }

  /** The first to name a node keeps that part: later ones may only have heard of it from here. */
  private void onNamed(Contact told, Link by) {
    if (by.isHeld(endpoint.timers().nowNs())) {
      Link first = namerOf(told.id());
      namers.put(told.id(), (first == null ? by : first).peer.id());
    }
  }

  boolean isIntroducer(Contact peer, NodeId target) {
    Contact introducer = introducers.get(target);
    return introducer != null && introducer.id().equals(peer.id());
  }

  /** The peer to ask for a node that this one calls. */
  @Nullable Contact wayTo(NodeId target) {
    Contact introducer = introducers.get(target);
    return introducer != null ? introducer : namer(target);
  }

  /** The parent or child that named a node. */
  @Nullable Contact namer(NodeId node) {
    Link link = namerOf(node);
    return link == null ? null : link.peer;
  }

  /** Has the target open its NAT for the call that this node is making to {@code called}. */
  void askForPunch(NodeId target, Address called) {
    ask(target, called.isIpv4(), false);
  }

  /** Asks where the target is in the family that its contact is not of, and for a punch there. */
  void askForOtherAddress(Contact target) {
    ask(target.id(), !target.address().isIpv4(), true);
  }

  private void ask(NodeId target, boolean overIpv4, boolean lacksAddress) {
    Contact introducer = introducers.get(target);
    Link link = introducer == null ? null : endpoint.table().get(introducer.id());
    if (link == null || !messenger.isLinked(link.peer.id())) {
      return;
    }
    boolean seesCaller = link.peer.address().isIpv4() == overIpv4;
    Address own = seesCaller ? null : endpoint.whereabouts().otherAddress(link.peer.address());
    if (seesCaller || own != null) {
      messenger.send(link.peer, new Introduce(target, own, lacksAddress, 0));
    }
  }

  void onIntroduce(Link from, Introduce introduce) {
    Address stated = introduce.caller();
    if ((stated != null && endpoint.steers(from.peer, stated))
        || !favors.take(1, endpoint.timers().nowNs())) {
      return;
    }
    if (introduce.target().equals(messenger.self().id())) {
      if (stated != null) {
        dualStack.onOffer(from, stated);
      }
      return;
    }
    // Most repeats come from pairs that no punch will bring together.
    List<NodeId> pair = List.of(from.peer.id(), introduce.target());
    if (messenger.isBehind() && !introduce.lacksAddress() && introduced.contains(pair)) {
      return;
    }
    introduced.put(pair, true);
    Address caller = stated == null ? from.peer.address() : stated;
    Link target = endpoint.table().get(introduce.target());
    boolean isUntold =
        introduce.lacksAddress()
            && (target == null || introduce.hops() > 0 || !tell(from, target, caller));
    // What goes to an address that is only the sender's word, the sender pays for.
    if (stated != null && !from.spend(HolePunching.mostBytesTo(stated))) {
      return;
    }
    if (target != null) {
      messenger.send(target.peer, new Punch(caller, isUntold));
      return;
    }
    Link next = namerOf(introduce.target());
    if (next != null && !next.peer.id().equals(from.peer.id()) && introduce.hops() < MAX_HOPS) {
      messenger.send(
          next.peer, new Introduce(introduce.target(), caller, isUntold, introduce.hops() + 1));
    }
  }

  /** Gives only an address at which this node has itself shaken hands with the target. */
  private boolean tell(Link asker, Link target, Address caller) {
    Address proved = target.addressLike(caller);
    if (proved == null) {
      dualStack.offer(target);
      return false;
    }
    boolean isOfUse = proved.isReachableFrom(asker.peer.address());
    if (isOfUse) {
      messenger.send(asker.peer, new OtherAddress(target.peer.id(), proved));
    }
    return isOfUse;
  }

  private @Nullable Link namerOf(NodeId node) {
    NodeId namer = namers.get(node);
    Link link = namer == null ? null : endpoint.table().get(namer);
    return link != null && link.isHeld(endpoint.timers().nowNs()) ? link : null;
  }
}
