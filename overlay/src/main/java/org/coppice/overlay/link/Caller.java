package org.coppice.overlay.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.coppice.overlay.identity.DhKey;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** The side of a handshake that calls: it retries until whoever is at an address answers. */
final class Caller {
  static final int TRIES = 6;

  private static final int MAX_CALLS = 512;
  private static final int MAX_WAITING = 24;
  private static final long FIRST_RETRY_NS = Nanos.millis(220);

  private final Endpoint endpoint;
  private final Map<Address, Call> calls = new HashMap<>();
  private final Consumer<Link> onLinked;

  Caller(Endpoint endpoint, Consumer<Link> onLinked) {
    this.endpoint = endpoint;
    this.onLinked = onLinked;
  }

  /** The wait after a try, counted from 0. */
  static long retryNs(int round) {
    return FIRST_RETRY_NS + round * FIRST_RETRY_NS / 3;
  }

  /** The IP bytes of one try. */
  static int bytesTo(Address address) {
    return Answerer.MIN_INIT_BYTES + 1 + address.headerBytes();
  }

  boolean isCalling(Address address) {
    return calls.containsKey(address);
  }

  /** Calls unless a call is under way. {@code then} runs once there is a link, if there ever is. */
  void call(Address to, int tries, Consumer<Link> then) {
    call(to, tries, null, then);
  }

  /** The same, but a new call may end in a referral, and not in a link. */
  void call(Address to, int tries, @Nullable Knock knock, Consumer<Link> then) {
    Call call = open(to, tries, knock);
    if (call == null || call.waiting.size() >= MAX_WAITING) {
      endpoint.drops().count(Drops.Reason.TABLE_FULL);
    } else {
      call.waiting.add(then);
    }
  }

  /** Sends one handshake now, and does not repeat it. */
  void callOnce(Address to) {
    Call call = calls.get(to);
    if (call == null) {
      open(to, 1, null);
    } else {
      call.hurry();
    }
  }

  /** Takes back a {@link #call}. The retries stop if nothing else waits for them. */
  void hangUp(Address to, Consumer<Link> then) {
    Call call = calls.get(to);
    if (call != null && call.waiting.remove(then) && call.waiting.isEmpty()) {
      call.end();
    }
  }

  private @Nullable Call open(Address to, int tries, @Nullable Knock knock) {
    Call call = calls.get(to);
    if (call != null && call.tries < tries) {
      call.tries = tries;
      call.hurry();
    } else if (call == null && calls.size() < MAX_CALLS && to.scope() != Address.Scope.NONE) {
      call = new Call(to, tries, knock);
      calls.put(to, call);
      endpoint.openings().onSentTo(to);
      endpoint.host().openPath(to);
      call.retry();
    }
    return call;
  }

  void onReply(Address from, WireReader in) {
    Call call = find(from, in.i32());
    if (call == null) {
      return;
    }
    Noise.Result result = endpoint.noise().finish(call.first, call.ephemeral, in);
    if (result == null) {
      endpoint.drops().count(Drops.Reason.UNAUTHENTIC);
      return;
    }
    Greeting greeting = Greeting.read(new WireReader(result.payload()));
    call.end();
    SessionKeys session = new SessionKeys(result, call.index, greeting.index(), endpoint.aead());
    long nowNs = endpoint.timers().nowNs();
    Link link = endpoint.table().get(session.peer);
    if (link != null && link.isFresh(nowNs) && link.staysOff(from, nowNs)) {
      // The session is never used, so the peer does not move the link either.
      endpoint.table().setOtherAddress(link, from);
      endpoint.whereabouts().onGreeting(from, greeting, true);
    } else {
      link = endpoint.establish(from, greeting, session, nowNs - call.startNs, true);
      if (link == null) {
        return;
      }
      onLinked.accept(link);
    }
    for (Consumer<Link> then : call.waiting) {
      then.accept(link);
    }
  }

  void onReferral(Address from, WireReader in) {
    Call call = find(from, in.i32());
    Address seenAt = in.address();
    if (call != null
        && call.knock != null
        && call.knock.onReferral().test(call.ephemeral.publicKey(), in)) {
      call.end();
      // With the member's view beside this one, the node knows its NAT before it asks for parents.
      endpoint
          .whereabouts()
          .onGreeting(from, new Greeting(0, Place.UNKNOWN, seenAt, Place.UNKNOWN, false), true);
    }
  }

  void onCookie(Address from, WireReader in) {
    Call call = find(from, in.i32());
    if (call != null) {
      call.cookie = in.raw(Gate.COOKIE_BYTES);
      call.hurry();
    }
  }

  /** A call under way tries again now: the peer has opened its NAT, or may be back. */
  void hurry(Address to) {
    Call call = calls.get(to);
    if (call != null) {
      call.hurry();
    }
  }

  private @Nullable Call find(Address from, int index) {
    Call call = calls.get(from);
    if (call == null || call.index != index) {
      endpoint.drops().count(Drops.Reason.UNKNOWN_SENDER);
      return null;
    }
    return call;
  }

  private final class Call {
    final Address to;
    final int index = endpoint.newIndex();
    final DhKey ephemeral = endpoint.newEphemeral();
    final byte[] first;
    final @Nullable Knock knock;
    final long startNs = endpoint.timers().nowNs();
    final Alarm alarm = new Alarm(endpoint.timers(), this::retry);
    final List<Consumer<Link>> waiting = new ArrayList<>();
    byte[] cookie = new byte[Gate.COOKIE_BYTES];
    int tries;
    int round;
    int hurried;

    Call(Address to, int tries, @Nullable Knock knock) {
      this.to = to;
      this.knock = knock;
      this.tries = tries;
      Greeting greeting = endpoint.whereabouts().greet(index, to, true);
      byte[] payload =
          knock == null
              ? greeting.toBytes()
              : greeting.toBytes(Knock.markOf(knock.channel(), ephemeral.publicKey()));
      int bytes = knock == null ? Answerer.leastInitBytes(greeting) : Knock.BYTES;
      int paddedBytes = bytes - 2 - Gate.COOKIE_BYTES - 2 * DhKey.BYTES;
      first = endpoint.noise().begin(ephemeral, Arrays.copyOf(payload, paddedBytes));
    }

    /** A call of few tries waits for its answer as long as any other. */
    void retry() {
      if (round == TRIES) {
        end();
        endpoint.drops().count(Drops.Reason.UNREACHABLE);
        return;
      }
      alarm.after(retryNs(round));
      if (round++ < tries) {
        send();
      }
    }

    void end() {
      calls.remove(to);
      alarm.cancel();
    }

    void hurry() {
      if (hurried++ < TRIES) {
        send();
      }
    }

    private void send() {
      endpoint.send(
          to,
          new WireWriter()
              .u8(Wire.HANDSHAKE_INIT)
              .u8(Wire.VERSION)
              .raw(cookie)
              .raw(first)
              .toBytes(),
          Priority.CONTROL);
    }
  }
}
