package org.coppice.overlay.membership;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * The one table of peers. The ring and the Leaf Box views are two ways to look at those of them
 * that are not suspected, so a new map remakes the views without a message.
 */
final class Members {
  private static final int CAPACITY = 96;
  private static final int BUSY = 64;

  private final Map<NodeId, Member> byId = new HashMap<>();
  private final List<Member> sorted = new ArrayList<>();
  private final Messenger messenger;
  private final Timers timers;
  private LeafBoxMap map = LeafBoxMap.FLAT;
  private Contact self;
  private LeafBoxMap.Position position;
  private @Nullable Ring ring;
  private @Nullable NavigableMap<Integer, List<Member>> views;

  Members(Messenger messenger, Timers timers) {
    this.messenger = messenger;
    this.timers = timers;
    self = messenger.self();
    position = map.positionOf(self);
  }

  Contact self() {
    return self;
  }

  LeafBoxMap map() {
    return map;
  }

  /** Returns whether this node has learned a new place for itself. */
  boolean followOwnPlace() {
    boolean hasMoved = !messenger.self().place().equals(self.place());
    if (hasMoved) {
      self = messenger.self();
      setMap(map);
    }
    return hasMoved;
  }

  void setMap(LeafBoxMap next) {
    map = next;
    position = map.positionOf(self);
    for (Member member : sorted) {
      member.position = map.positionOf(member.contact);
      member.depth = map.sharedDepth(position, member.position);
    }
    onChange();
  }

  int depthOf(Contact node) {
    return map.sharedDepth(position, map.positionOf(node));
  }

  @Nullable Member get(NodeId id) {
    return byId.get(id);
  }

  /** Suspects too. */
  List<Member> all() {
    return sorted;
  }

  boolean isBusy() {
    return sorted.size() >= BUSY;
  }

  void onHeard(Contact from, MembershipHeader header) {
    Member member = byId.get(from.id());
    if (member != null && !member.contact.place().equals(from.place())) {
      remove(member);
      member = null;
    }
    if (member == null) {
      member = add(from);
    }
    if (member.isSuspect()) {
      member.suspectedNs = Nanos.NEVER;
      onChange();
    }
    member.contact = from;
    member.heardNs = timers.nowNs();
    member.carriesStream = header.carriesStream();
    member.leans = header.leans();
    member.isBusy = header.isBusy();
  }

  private Member add(Contact peer) {
    if (sorted.size() >= CAPACITY) {
      List<Member> spare = new ArrayList<>(sorted);
      spare.removeAll(worthKeeping());
      remove(
          Collections.min(
              spare.isEmpty() ? sorted : spare,
              Comparator.comparingLong(member -> member.heardNs)));
    }
    Member member = new Member(peer, map.positionOf(peer), timers.nowNs());
    member.depth = map.sharedDepth(position, member.position);
    byId.put(peer.id(), member);
    sorted.add(Ring.countBefore(sorted, peer), member);
    onChange();
    return member;
  }

  void suspect(Member member) {
    member.suspectedNs = timers.nowNs();
    onChange();
  }

  void remove(Member member) {
    byId.remove(member.id());
    sorted.remove(member);
    onChange();
  }

  private void onChange() {
    ring = null;
    views = null;
  }

  Ring ring() {
    if (ring == null) {
      List<Member> trusted = new ArrayList<>(sorted);
      trusted.removeIf(Member::isSuspect);
      ring = new Ring(trusted);
    }
    return ring;
  }

  /**
   * By depth, the members in the other half of this node's subtree of that depth. None is empty.
   */
  NavigableMap<Integer, List<Member>> views() {
    if (views == null) {
      views = new TreeMap<>();
      for (Member member : ring().members()) {
        views.computeIfAbsent(member.depth, depth -> new ArrayList<>(2)).add(member);
      }
    }
    return views;
  }

  /** How many members of a view count towards filling it. */
  int strength(int depth) {
    int strength = 0;
    for (Member member : views().getOrDefault(depth, List.of())) {
      strength += member.isBusy ? 0 : 1;
    }
    return strength;
  }

  /**
   * Two ring neighbors on each side, and each view's oldest and newest member. The newest keeps the
   * view random, since Cyclon brings it; the oldest cannot be pushed out by a crowd of strangers.
   */
  List<Member> worthKeeping() {
    List<Member> kept = ring().around(self, 2);
    for (List<Member> view : views().values()) {
      Member oldest = null;
      Member newest = null;
      for (Member member : view) {
        if (!member.isBusy || view.size() == 1) {
          oldest = oldest == null || member.sinceNs < oldest.sinceNs ? member : oldest;
          newest = newest == null || member.sinceNs >= newest.sinceNs ? member : newest;
        }
      }
      if (oldest != null && newest != null) {
        kept.add(oldest);
        kept.add(newest);
      }
    }
    return kept;
  }

  static List<Contact> contacts(Collection<Member> members) {
    List<Contact> contacts = new ArrayList<>(members.size());
    members.forEach(member -> contacts.add(member.contact));
    return contacts;
  }
}
