package org.coppice.overlay.link;

import java.util.List;
import org.coppice.overlay.api.Description;
import org.coppice.overlay.link.LinkMessage.Signal;
import org.coppice.overlay.link.LinkMessage.Signal.Step;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * Carries what a WebRTC connection needs between two nodes that have no link yet. A signal takes
 * the way of an Introduce, through the peers that named its target, and the answer retraces it.
 */
public final class Signals {
  private static final Description NOTHING = new Description(List.of(), new byte[0]);

  /** A call lasts half as long. */
  private static final long MEMORY_NS = Nanos.seconds(5);

  /** A child reports every second. */
  private static final long IN_USE_NS = Nanos.millis(1500);

  /** A signal and its answer take this long, and a repeat before then only loads the introducer. */
  private static final long REPEAT_NS = Nanos.millis(500);

  private static final double LEAST_A_SECOND = 200;

  /** A root introduces a whole audience, with up to a tenth of its upload. */
  private static final double UPLOAD_FOR_A_SIGNAL = 40_000;

  /** The peer that a page's connection is meant for, and what it has yet to be told. */
  private record Party(NodeId peer, Step step, @Nullable Description own) {}

  /** What a page does for a node that asks to be called. */
  interface Calls {
    void call(Contact peer);

    /** The page's address that this node is calling, if it is. */
    @Nullable Address calling(NodeId peer);
  }

  private final Endpoint endpoint;
  private final Messenger messenger;
  private final Introductions introductions;
  private final HolePunching punching;
  private final Calls calls;
  private final Recent<Address, Party> parties;

  /** From whom the signals of each origin came. */
  private final Recent<NodeId, Contact> waysBack;

  private final Recent<NodeId, Boolean> justSignalled;
  private final TokenBucket favors = new TokenBucket(LEAST_A_SECOND, LEAST_A_SECOND);

  /** Answers have a budget of their own: to drop one would waste the offer too. */
  private final TokenBucket answers = new TokenBucket(LEAST_A_SECOND, LEAST_A_SECOND);

  /** Each costs a page some milliseconds, and sends its probes to a stranger's candidates. */
  private final TokenBucket connections = new TokenBucket(5, 20);

  Signals(
      Endpoint endpoint,
      Messenger messenger,
      Introductions introductions,
      HolePunching punching,
      Calls calls) {
    this.endpoint = endpoint;
    this.messenger = messenger;
    this.introductions = introductions;
    this.punching = punching;
    this.calls = calls;
    parties = new Recent<>(endpoint.timers(), 64, MEMORY_NS);
    waysBack = new Recent<>(endpoint.timers(), 1024, MEMORY_NS);
    justSignalled = new Recent<>(endpoint.timers(), 64, REPEAT_NS);
  }

  /** Runs for each try of a call that has a page at either end. */
  void onTry(NodeId peer, Address address) {
    boolean isDue = !justSignalled.contains(peer);
    if (!endpoint.whereabouts().isPage()) {
      if (isDue) {
        send(peer, Step.INVITE, NOTHING);
      }
      return;
    }
    Party party = parties.renew(address, () -> new Party(peer, Step.OFFER, null));
    if (isDue && party.own() != null && party.step() == Step.OFFER) {
      send(peer, Step.OFFER, party.own());
    }
  }

  /** The host has described its end of a connection. */
  public void describe(Address address, Description own) {
    endpoint.whereabouts().pagePorts().onDescribed(address, own.candidates());
    Party party = parties.get(address);
    if (party != null) {
      parties.put(address, new Party(party.peer(), party.step(), own));
      send(party.peer(), party.step(), own);
    }
  }

  /** The connection is made or has ended, so its description is of no more use. */
  void forget(Address address) {
    parties.remove(address);
  }

  private void send(NodeId target, Step step, Description description) {
    Contact back = waysBack.get(target);
    Contact next = back != null ? back : introductions.wayTo(target);
    if (next != null) {
      justSignalled.put(target, true);
      messenger.send(next, new Signal(target, null, 0, step, description));
    }
  }

  void onSignal(Link from, Signal signal) {
    Contact origin = signal.origin() == null ? from.peer : signal.origin();
    TokenBucket budget = signal.step() == Step.ANSWER ? answers : favors;
    double aSecond =
        Math.max(LEAST_A_SECOND, endpoint.pacer().limitBitsPerSecond() / UPLOAD_FOR_A_SIGNAL);
    budget.setRate(aSecond, aSecond, endpoint.timers().nowNs());
    if (!budget.take(1, endpoint.timers().nowNs())) {
      endpoint.drops().count(Drops.Reason.RATE_LIMITED);
    } else if (messenger.admit(origin, from.peer)) {
      if (signal.origin() == null) {
        waysBack.put(origin.id(), from.peer);
      } else {
        // The first way holds, so that nobody can draw another's answers to itself.
        waysBack.renew(origin.id(), () -> from.peer);
      }
      if (signal.target().equals(messenger.self().id())) {
        take(from, origin, signal);
      } else {
        passOn(from, origin, signal);
      }
    }
  }

  private void passOn(Link from, Contact origin, Signal signal) {
    Link direct = endpoint.table().get(signal.target());
    Contact back = waysBack.get(signal.target());
    Contact next =
        direct != null ? direct.peer : back != null ? back : introductions.namer(signal.target());
    if (next != null
        && !next.id().equals(from.peer.id())
        && signal.hops() <= Introductions.MAX_HOPS) {
      messenger.send(
          next,
          new Signal(
              signal.target(), origin, signal.hops() + 1, signal.step(), signal.description()));
    }
  }

  private void take(Link from, Contact origin, Signal signal) {
    List<Address> candidates =
        signal.description().candidates().stream()
            .filter(candidate -> !candidate.isPage() && !endpoint.steers(from.peer, candidate))
            .toList();
    if (!endpoint.whereabouts().isPage()) {
      candidates.forEach(candidate -> punching.open(from, candidate));
      return;
    }
    Description theirs = new Description(candidates, signal.description().session());
    Address called = calls.calling(origin.id());
    if (signal.step() == Step.INVITE) {
      if (called == null && !origin.isPage() && mayConnect()) {
        calls.call(origin);
      }
    } else if (signal.step() == Step.ANSWER) {
      if (called != null) {
        parties.put(called, new Party(origin.id(), Step.OFFER, null));
        endpoint.host().onAnswer(called, theirs);
      }
    } else if (origin.isPage()) {
      onOffer(origin, called, theirs);
    }
  }

  /** When two pages call each other at once, the offer of the lower id stands. */
  private void onOffer(Contact origin, @Nullable Address called, Description offer) {
    if (called != null && messenger.self().id().compareTo(origin.id()) < 0) {
      return;
    }
    Address address = called != null ? called : origin.address();
    // An offer proves nothing, so it may not replace a connection that works, or is another's.
    Link held = endpoint.table().at(address);
    Party party = parties.get(address);
    boolean isTaken =
        (held != null && endpoint.timers().nowNs() - held.heardNs() < IN_USE_NS)
            || (party != null && !party.peer().equals(origin.id()));
    boolean isRepeat = party != null && party.step() == Step.ANSWER;
    if (!isTaken && (isRepeat || mayConnect())) {
      parties.put(address, new Party(origin.id(), Step.ANSWER, null));
      endpoint.host().onOffer(address, offer);
    }
  }

  private boolean mayConnect() {
    boolean may = connections.take(1, endpoint.timers().nowNs());
    if (!may) {
      endpoint.drops().count(Drops.Reason.RATE_LIMITED);
    }
    return may;
  }
}
