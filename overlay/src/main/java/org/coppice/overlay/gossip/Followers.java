package org.coppice.overlay.gossip;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.coppice.overlay.gossip.GossipMessage.Follow;
import org.coppice.overlay.gossip.GossipMessage.Terms;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.membership.Draws;
import org.coppice.overlay.membership.Membership;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * A root's monitors. While they are few it sends each its share of the samples. When they are many
 * it counts them by rating, solves {@link Gravity}, deals them views of each other, and only seeds
 * their gossip.
 */
final class Followers implements Choice {
  private static final int CAPACITY = 1024;
  private static final int FEW_RENEW_SECONDS = 5;
  private static final int MANY_RENEW_SECONDS = 15;
  private static final long GRACE_NS = Nanos.seconds(6);
  private static final long SOLVE_GAP_NS = Nanos.seconds(1);

  /** The model is solved for ratings rounded up to whole percents, so that it has few strata. */
  private static final int STRATUM_PERMILLE = 10;

  private static final class Follower {
    Terms.Peer peer;
    long expiresNs;
    boolean hasView;

    /** Samples with and without a thumbnail are owed apart, or a rating of 0.2 might see none. */
    final int[] owedPermille = {Gravity.FULL_RATING - 1, Gravity.FULL_RATING - 1};

    Follower(Terms.Peer peer) {
      this.peer = peer;
    }
  }

  private final Map<NodeId, Follower> followers = new LinkedHashMap<>();
  private final Deque<NodeId> deck = new ArrayDeque<>();
  private final Messenger messenger;
  private final Timers timers;
  private final Membership membership;
  private final RandomGenerator random;
  private final TokenBucket answers = new TokenBucket(100, 100);
  private SortedMap<Integer, Integer> strata = new TreeMap<>();
  private @Nullable Gravity gravity;

  Followers(Messenger messenger, Timers timers, Membership membership, RandomGenerator random) {
    this.messenger = messenger;
    this.timers = timers;
    this.membership = membership;
    this.random = random;
    messenger.on(Follow.TYPE, Follow::read, this::onFollow);
    timers.every(SOLVE_GAP_NS, SOLVE_GAP_NS, this::count);
  }

  int size() {
    return followers.size();
  }

  private void count() {
    followers.values().removeIf(follower -> follower.expiresNs < timers.nowNs());
    SortedMap<Integer, Integer> counted = new TreeMap<>();
    int wantedPermille = 0;
    for (Follower follower : followers.values()) {
      if (!isMirror(follower)) {
        int rating = follower.peer.ratingPermille();
        wantedPermille += rating;
        counted.merge(rating + Math.floorMod(-rating, STRATUM_PERMILLE), 1, Integer::sum);
      }
    }
    if (!counted.equals(strata)) {
      strata = counted;
      boolean areFew = wantedPermille <= Gravity.ROOT_COPIES * Gravity.FULL_RATING;
      gravity = areFew ? null : new Gravity(counted);
    }
  }

  private boolean isMirror(Follower follower) {
    return membership.hasMetRoot(follower.peer.contact().id());
  }

  private void onFollow(Contact from, Follow follow) {
    if (follow.ratingPermille() == 0) {
      followers.remove(from.id());
      return;
    }
    boolean hasRoom = followers.size() < CAPACITY || followers.containsKey(from.id());
    if (!hasRoom || !answers.take(1, timers.nowNs())) {
      return;
    }
    Terms.Peer peer = new Terms.Peer(from, follow.ratingPermille());
    Follower follower = followers.computeIfAbsent(from.id(), id -> new Follower(peer));
    follower.peer = peer;
    Terms terms = new Terms(FEW_RENEW_SECONDS, 0, List.of());
    if (gravity != null && !isMirror(follower)) {
      double pull = gravity.gamma() * (followers.size() - 1);
      List<Terms.Peer> dealt =
          deal(from.id(), follower.hasView ? MonitorGossip.VIEW / 2 : MonitorGossip.VIEW);
      terms = new Terms(MANY_RENEW_SECONDS, (int) (pull * Terms.MILLION), dealt);
    }
    follower.hasView = !terms.peers().isEmpty();
    follower.expiresNs = timers.nowNs() + Nanos.seconds(terms.renewSeconds()) + GRACE_NS;
    messenger.send(from, terms);
  }

  /** Dealt from a shuffled deck, so that every monitor is in as many views as any other. */
  private List<Terms.Peer> deal(NodeId to, int count) {
    Set<Terms.Peer> dealt = new LinkedHashSet<>();
    for (int cards = Math.min(count, followers.size()); cards > 0; cards--) {
      if (deck.isEmpty()) {
        deck.addAll(Draws.some(followers.keySet(), CAPACITY, random));
      }
      NodeId id = deck.remove();
      Follower follower = followers.get(id);
      if (follower != null && !id.equals(to) && !isMirror(follower)) {
        dealt.add(follower.peer);
      }
    }
    return List.copyOf(dealt);
  }

  @Override
  public Plan plan(Arrival arrival) {
    if (!arrival.isFirst()) {
      return Plan.NONE;
    }
    int kind = SignedSample.mayHaveThumbnail(SignedSample.read(arrival.bytes()).number()) ? 1 : 0;
    List<Target> targets = new ArrayList<>();
    // One running sum picks the seeds, so that their number hardly varies.
    double seeds = random.nextDouble();
    for (Follower follower : Draws.some(followers.values(), CAPACITY, random)) {
      int rating = follower.peer.ratingPermille();
      if (gravity == null || isMirror(follower)) {
        follower.owedPermille[kind] += rating;
        if (follower.owedPermille[kind] >= Gravity.FULL_RATING) {
          follower.owedPermille[kind] -= Gravity.FULL_RATING;
          targets.add(new Target(follower.peer.contact(), Gravity.ROUNDS));
        }
      } else {
        seeds += gravity.infected(rating, 0);
        if (seeds >= 1) {
          seeds--;
          targets.add(new Target(follower.peer.contact(), START));
        }
      }
    }
    return new Plan(1, round -> targets);
  }
}
