package org.coppice.overlay.gossip;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Sample;
import org.coppice.overlay.gossip.GossipMessage.Terms;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/**
 * A node that takes a share of the samples and no stream. It passes them on by gravitational gossip
 * once its root has dealt it a view. The mark is the round in which a copy was sent.
 */
final class MonitorGossip implements Citizen, Choice {
  static final int VIEW = 20;

  private record Dealt(Terms.Peer peer, Contact root) {}

  private final Seat seat;
  private final RandomGenerator random;
  private final int ratingPermille;
  private final Following following;
  private final Recent<NodeId, Dealt> view;
  private double pull;
  private Sample newest = new Sample(-1, "", false, 0, 0, 1, null);

  MonitorGossip(Seat seat, Timers timers) {
    this.seat = seat;
    random = seat.entropy().newRandom();
    long permille = Math.round(seat.rating() * Gravity.FULL_RATING);
    int rating = (int) Math.max(1, Math.min(Gravity.FULL_RATING, permille));
    ratingPermille = rating;
    view = new Recent<>(timers, VIEW, Nanos.seconds(50));
    following = new Following(seat.messenger(), timers, () -> rating, this::onTerms);
    Epidemic.Judge judge = new SampleJudge(seat, this::onSample);
    new Epidemic(seat.messenger(), timers, Epidemic.Kind.SAMPLE, this, judge);
  }

  /** A monitor has no peer to meet but its root. */
  @Override
  public void meet(Contact peer) {
    meetRoot(peer);
  }

  @Override
  public void meetRoot(Contact root) {
    following.follow(root);
  }

  @Override
  public Audience audience() {
    return new Audience(newest.audience(), Map.of(), Map.of(), newest.continuity(), 0);
  }

  @Override
  public Notices notices() {
    return new Notices(newest.title(), "", Set.of());
  }

  @Override
  public void leave() {
    following.stop();
  }

  @Override
  public int stateEntries() {
    return view.size();
  }

  private void onTerms(Contact root, Terms terms) {
    pull = terms.pullPpm() / Terms.MILLION;
    terms.peers().forEach(peer -> view.put(peer.contact().id(), new Dealt(peer, root)));
  }

  private void onSample(SignedSample signed) {
    Sample sample = signed.reveal(seat.privacy());
    if (sample != null) {
      newest = sample.number() > newest.number() ? sample : newest;
      seat.listener().onSample(sample);
    }
  }

  /** It waits out round 0, so that copies arrive roughly in the order of their rounds. */
  @Override
  public Plan plan(Arrival arrival) {
    return arrival.isFirst()
        ? new Plan(
            Gravity.ROUNDS - arrival.mark() + 1,
            round -> round == 0 ? List.of() : targets(arrival.mark() + round))
        : Plan.NONE;
  }

  /** Each member of the view stands for an equal part of all the other monitors. */
  private List<Target> targets(int round) {
    List<Dealt> peers = view.values();
    List<Target> targets = new ArrayList<>();
    for (Dealt dealt : peers) {
      double susceptibility = Gravity.susceptibility(dealt.peer().ratingPermille());
      double chance = pull / peers.size() * Gravity.rating(ratingPermille) * susceptibility;
      Contact contact = dealt.peer().contact();
      if (random.nextDouble() < chance && seat.messenger().admit(contact, dealt.root())) {
        targets.add(new Target(contact, round));
      }
    }
    return targets;
  }
}
