package org.coppice.overlay.membership;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.coppice.overlay.membership.MembershipMessage.Exchange;
import org.coppice.overlay.membership.MembershipMessage.Ping;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * Finds this node's neighbors on the ring, and members for its Leaf Box views, by swapping what
 * each side knows near the other. A node names only its members: it has links with them, so it can
 * arrange a hole punch.
 */
final class Vicinity {
  private static final int VIEW_STRENGTH = 2;

  private static final int MAX_NAMED = 10;
  private static final long NEIGHBOR_PERIOD_NS = Nanos.seconds(12);
  private static final long STRANGER_PERIOD_NS = Nanos.seconds(8);
  private static final long HURRIED_PERIOD_NS = Nanos.millis(900);
  private static final long HURRY_NS = Nanos.seconds(6);
  private static final long ANSWER_NS = Nanos.millis(700);
  private static final long FIRST_BACKOFF_NS = Nanos.seconds(4);
  private static final long MAX_BACKOFF_NS = Nanos.seconds(100);

  /** A peer that was called, or found dead, and has not been heard since. */
  private record Silence(long untilNs, long backoffNs) {}

  private final Members members;
  private final Post post;
  private final Timers timers;
  private final RandomGenerator random;
  private final Recent<NodeId, Contact> candidates;
  private final Recent<NodeId, Silence> silent;
  private final TokenBucket urgentCalls = new TokenBucket(2, 16);
  private final TokenBucket idleCalls = new TokenBucket(1 / 16.0, 1);
  private final TokenBucket holeCalls = new TokenBucket(0.5, 12);
  private final TokenBucket answers = new TokenBucket(30, 60);
  private final TokenBucket widenings = new TokenBucket(1, 3);
  private long widenedNs = Nanos.LONG_AGO;
  private @Nullable NodeId awaited;
  private long askedNs = Nanos.LONG_AGO;
  private long strangerNs = Nanos.LONG_AGO;
  private long hurriedNs;

  /** A view may be empty that a candidate could fill. */
  private boolean mayFillHole;

  Vicinity(Members members, Post post, Timers timers, RandomGenerator random) {
    this.members = members;
    this.post = post;
    this.timers = timers;
    this.random = random;
    candidates = new Recent<>(timers, 16, Nanos.seconds(15));
    silent = new Recent<>(timers, 32, 2 * MAX_BACKOFF_NS);
    hurriedNs = timers.nowNs();
    post.on(Exchange.TYPE, Exchange::read, this::onExchange);
  }

  int size() {
    return candidates.size() + silent.size();
  }

  /** The views have gaps: the map or this node's place is new. */
  void hurry() {
    hurriedNs = timers.nowNs();
    mayFillHole = true;
  }

  /** Asks a member for strangers, and calls them even if the views are full. */
  void widen() {
    List<Member> all = members.ring().members();
    if (!all.isEmpty() && widenings.take(1, timers.nowNs())) {
      widenedNs = timers.nowNs();
      post.send(Draws.one(all, random).contact, new Exchange(false, List.of(), List.of()));
    }
  }

  /** Whether it is still walking towards its place on the ring. */
  boolean isSearching() {
    return awaited != null && timers.nowNs() - askedNs < ANSWER_NS;
  }

  void onHeard(NodeId peer) {
    silent.remove(peer);
    candidates.remove(peer);
  }

  void onSilent(NodeId peer) {
    Silence last = silent.get(peer);
    long backoffNs =
        last == null ? FIRST_BACKOFF_NS : Math.min(MAX_BACKOFF_NS, 4 * last.backoffNs());
    silent.put(peer, new Silence(timers.nowNs() + backoffNs, backoffNs));
    candidates.remove(peer);
    mayFillHole = true;
  }

  /** Takes note of a peer that was admitted already. */
  void consider(Contact peer) {
    if (isWanted(peer)) {
      note(peer);
    }
  }

  private void note(Contact candidate) {
    candidates.put(candidate.id(), candidate);
    mayFillHole = true;
  }

  /** Calls a peer now, unless it has failed lately or this node has called too many. */
  void call(Contact peer, Contact introducer) {
    if (isStranger(peer) && post.admit(peer, introducer) && urgentCalls.take(1, timers.nowNs())) {
      onSilent(peer.id());
      post.send(peer, new Ping(false));
    }
  }

  private boolean isStranger(Contact peer) {
    Silence silence = silent.get(peer.id());
    return members.get(peer.id()) == null
        && (silence == null || silence.untilNs() <= timers.nowNs());
  }

  private boolean isWanted(Contact peer) {
    return isStranger(peer)
        && (members.ring().countBetween(members.self(), peer) < 2
            || members.strength(members.depthOf(peer)) < VIEW_STRENGTH);
  }

  void tick() {
    long nowNs = timers.nowNs();
    search();
    List<Member> all = members.ring().members();
    long periodNs = nowNs - hurriedNs < HURRY_NS ? HURRIED_PERIOD_NS : STRANGER_PERIOD_NS;
    // Asking any member, not just neighbors, joins rings that have formed apart.
    if (!all.isEmpty() && nowNs - strangerNs > periodNs) {
      strangerNs = nowNs;
      ask(Draws.one(all, random).contact);
    }
    if (!isSearching() && (mayFillHole || idleCalls.waitNs(1, nowNs) == 0)) {
      fillWeakestView();
    }
  }

  /** One step towards the true neighbors: asks the nearest node that has not been asked. */
  private void search() {
    if (isSearching()) {
      return;
    }
    long nowNs = timers.nowNs();
    List<Contact> unasked = new ArrayList<>();
    if (urgentCalls.waitNs(1, nowNs) == 0) {
      unasked.addAll(candidates.values());
      unasked.removeIf(peer -> members.ring().countBetween(members.self(), peer) > 0);
    }
    for (Member neighbor : members.ring().around(members.self(), 1)) {
      if (nowNs - neighbor.exchangedNs > NEIGHBOR_PERIOD_NS) {
        unasked.add(neighbor.contact);
      }
    }
    if (unasked.isEmpty()) {
      return;
    }
    Contact nearest = Collections.max(unasked, Comparator.comparingInt(members::depthOf));
    if (members.get(nearest.id()) == null && urgentCalls.take(1, nowNs)) {
      onSilent(nearest.id());
    }
    awaited = nearest.id();
    askedNs = nowNs;
    ask(nearest);
  }

  private void fillWeakestView() {
    mayFillHole = false;
    Contact best =
        candidates.values().stream()
            .filter(this::isWanted)
            .min(Comparator.comparingInt(peer -> members.strength(members.depthOf(peer))))
            .orElse(null);
    if (best == null) {
      candidates.clear();
      return;
    }
    // An empty view is a hole in every tree. A second member can wait, and Cyclon may bring one.
    boolean isHole = !members.views().containsKey(members.depthOf(best));
    if (isHole) {
      // Where one view was empty, others may be.
      hurry();
    }
    if ((isHole ? holeCalls : idleCalls).take(1, timers.nowNs())) {
      onSilent(best.id());
      post.send(best, new Ping(false));
    }
  }

  private void ask(Contact peer) {
    noteExchange(peer);
    List<Integer> full = new ArrayList<>(members.views().keySet());
    full.removeIf(depth -> members.strength(depth) < VIEW_STRENGTH);
    post.send(peer, new Exchange(false, Members.contacts(members.ring().around(peer, 1)), full));
  }

  private void noteExchange(Contact peer) {
    Member member = members.get(peer.id());
    if (member != null) {
      member.exchangedNs = timers.nowNs();
    }
  }

  private void onExchange(Contact from, Exchange exchange) {
    noteExchange(from);
    if (!exchange.isAnswer()) {
      if (!answers.take(1, timers.nowNs())) {
        return;
      }
      post.send(from, new Exchange(true, ofUseTo(from, exchange.fullDepths()), List.of()));
    } else if (from.id().equals(awaited)) {
      awaited = null;
    }
    if (exchange.isAnswer() && timers.nowNs() - widenedNs < ANSWER_NS) {
      exchange.peers().stream().filter(this::isStranger).limit(3).forEach(peer -> call(peer, from));
    }
    for (Contact peer : exchange.peers().subList(0, Math.min(MAX_NAMED, exchange.peers().size()))) {
      if (isWanted(peer) && post.admit(peer, from)) {
        note(peer);
      }
    }
    search();
  }

  /** The members around the asker on the ring, and a random one for each of its weak views. */
  private List<Contact> ofUseTo(Contact asker, List<Integer> fullDepths) {
    List<Member> named = members.ring().around(asker, 2);
    Set<Integer> served = new HashSet<>(fullDepths);
    LeafBoxMap.Position position = members.map().positionOf(asker);
    for (Member member : Draws.some(members.ring().members(), Integer.MAX_VALUE, random)) {
      if (named.size() < MAX_NAMED
          && !member.isBusy
          && !member.id().equals(asker.id())
          && !named.contains(member)
          && served.add(members.map().sharedDepth(position, member.position))) {
        named.add(member);
      }
    }
    return Members.contacts(named);
  }
}
