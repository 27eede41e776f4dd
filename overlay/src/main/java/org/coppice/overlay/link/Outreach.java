package org.coppice.overlay.link;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * Gets a link with a given node by whichever way works first: a call, a punched hole, its other
 * address family, or its own call to this node. It holds what waits for that link.
 */
final class Outreach implements Signals.Calls {
  private static final int MAX_ATTEMPTS = 512;
  private static final int MAX_WAITING = 24;
  private static final int MAX_ADDRESSES = 3;

  /** By this round a punch has had its time, and the other family is tried beside it. */
  private static final int OTHER_FAMILY_ROUND = 2;

  /** With no address that it can call, a node waits only for its introducer's answer. */
  private static final int ROUNDS_WITHOUT_ADDRESS = 3;

  private final Endpoint endpoint;
  private final Caller caller;
  private final Introductions introductions;
  private final Signals signals;
  private final Map<NodeId, Attempt> attempts = new HashMap<>();
  private final Recent<NodeId, Boolean> failed;

  /**
   * Where another node answered for these. A restarted source would else be called by all, and
   * often.
   */
  private final Recent<NodeId, Address> gone;

  Outreach(
      Endpoint endpoint,
      Caller caller,
      Introductions introductions,
      Function<Signals.Calls, Signals> newSignals) {
    this.endpoint = endpoint;
    this.caller = caller;
    this.introductions = introductions;
    failed = new Recent<>(endpoint.timers(), 128, Nanos.seconds(20));
    gone = new Recent<>(endpoint.timers(), 16, Nanos.seconds(10));
    signals = newSignals.apply(this);
  }

  Signals signals() {
    return signals;
  }

  @Override
  public void call(Contact peer) {
    reach(peer, link -> {});
  }

  @Override
  public @Nullable Address calling(NodeId peer) {
    Attempt attempt = attempts.get(peer);
    return attempt == null ? null : attempt.calls.keySet().stream().findFirst().orElse(null);
  }

  boolean isUnderWay(NodeId peer) {
    return attempts.containsKey(peer);
  }

  boolean hasFailed(NodeId peer) {
    return failed.contains(peer);
  }

  /** {@code then} runs after the next handshake with the peer, if one comes in time. */
  void reach(Contact peer, Consumer<Link> then) {
    if (peer.address().equals(gone.get(peer.id()))) {
      return;
    }
    Attempt attempt = attempts.get(peer.id());
    if (attempt == null && attempts.size() < MAX_ATTEMPTS) {
      attempt = new Attempt(peer);
      attempts.put(peer.id(), attempt);
      attempt.waiting.add(then);
      attempt.add(peer.address());
      attempt.nextRound();
    } else if (attempt != null && attempt.waiting.size() < MAX_WAITING) {
      attempt.waiting.add(then);
      attempt.add(peer.address());
    } else {
      endpoint.drops().count(Drops.Reason.TABLE_FULL);
    }
  }

  /** A handshake has ended well, whoever began it. */
  void onLinked(Link link) {
    failed.remove(link.peer.id());
    signals.forget(link.peer.address());
    Attempt attempt = attempts.get(link.peer.id());
    if (attempt != null) {
      attempt.end();
      attempt.waiting.forEach(then -> then.accept(link));
    }
  }

  /** The peer's introducer has given its address in the other family. One such is taken. */
  void onOtherAddress(NodeId peer, Address address) {
    Attempt attempt = attempts.get(peer);
    if (attempt != null && attempt.lacksFamilyOf(address)) {
      attempt.add(address);
    }
  }

  private final class Attempt {
    final Contact peer;
    final List<Consumer<Link>> waiting = new ArrayList<>();
    final Map<Address, Consumer<Link>> calls = new LinkedHashMap<>();
    final Alarm alarm = new Alarm(endpoint.timers(), this::nextRound);
    int round;

    Attempt(Contact peer) {
      this.peer = peer;
    }

    boolean lacksFamilyOf(Address address) {
      return calls.keySet().stream().noneMatch(address::isSameFamily);
    }

    void add(Address address) {
      if (!calls.containsKey(address)
          && calls.size() < (peer.isPage() ? 1 : MAX_ADDRESSES)
          && endpoint.whereabouts().canSendTo(address)) {
        Consumer<Link> onAnswer = link -> onAnswer(address, link);
        calls.put(address, onAnswer);
        endpoint.whereabouts().onTry(address);
        caller.call(address, Caller.TRIES, onAnswer);
      }
    }

    void nextRound() {
      if (round >= (calls.isEmpty() ? ROUNDS_WITHOUT_ADDRESS : Caller.TRIES)) {
        // A call that has run out has counted itself.
        if (calls.keySet().stream().allMatch(caller::isCalling)) {
          endpoint.drops().count(Drops.Reason.UNREACHABLE);
        }
        fail();
        return;
      }
      calls.forEach(this::keepCalling);
      // Where this node has never been seen, it may well have no address.
      if (!peer.isPage()
          && (round >= OTHER_FAMILY_ROUND
              || endpoint.whereabouts().towards(peer.address()).address() == null)) {
        tryOtherFamily();
      }
      alarm.after(Caller.retryNs(round++));
    }

    /** Behind a NAT, where most peers then are too, a node asks for a punch without waiting. */
    private void keepCalling(Address address, Consumer<Link> onAnswer) {
      if (round > 0 && !caller.isCalling(address)) {
        // It had joined a call that was nearly over.
        caller.call(address, Caller.TRIES, onAnswer);
      }
      if (address.isPage() || endpoint.whereabouts().isPage()) {
        signals.onTry(peer.id(), address);
      } else if (round > 0
          || endpoint.whereabouts().towards(address).reachability() == Reachability.NAT) {
        introductions.askForPunch(peer.id(), address);
      }
    }

    private void tryOtherFamily() {
      Link old = endpoint.table().get(peer.id());
      if (old != null && old.otherAddress != null) {
        add(old.otherAddress);
        add(old.peer.address());
      } else if (calls.keySet().stream().allMatch(peer.address()::isSameFamily)) {
        introductions.askForOtherAddress(peer);
      }
    }

    private void onAnswer(Address address, Link link) {
      if (link.peer.id().equals(peer.id())) {
        onLinked(link);
      } else if (calls.remove(address) != null) {
        gone.put(peer.id(), address);
        if (calls.isEmpty()) {
          fail();
        }
      }
    }

    private void fail() {
      failed.put(peer.id(), true);
      end();
    }

    void end() {
      attempts.remove(peer.id());
      alarm.cancel();
      calls.forEach(caller::hangUp);
      calls.clear();
    }
  }
}
