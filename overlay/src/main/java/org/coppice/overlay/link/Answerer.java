package org.coppice.overlay.link;

import java.util.Arrays;
import java.util.Objects;
import org.coppice.overlay.identity.DhKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** The side of a handshake that is called. It keeps no link until the caller proves its address. */
final class Answerer {
  /** A first message is padded to this, so that no answer is longer than what caused it. */
  static final int MIN_INIT_BYTES = 136;

  private static final long BUSY_NS = Nanos.millis(90);

  private static final long CROSSING_NS = Nanos.millis(300);

  private record Pending(
      Address caller, Greeting greeting, SessionKeys session, byte[] reply, long sinceNs) {}

  private final Endpoint endpoint;
  private final Gate gate;
  private final Recent<Integer, Pending> byIndex;
  private final Recent<Address, Pending> byCaller;
  private Knock.Porter porter = (from, place, nonce, mark) -> null;

  Answerer(Endpoint endpoint) {
    this.endpoint = endpoint;
    gate = new Gate(endpoint.entropy().secret(32), endpoint.timers());
    byIndex = new Recent<>(endpoint.timers(), 4096, Nanos.seconds(5));
    byCaller = new Recent<>(endpoint.timers(), 4096, Nanos.seconds(5));
  }

  /** An answer that mentions pages is one byte longer, so the call must be too. */
  static int leastInitBytes(Greeting greeting) {
    return MIN_INIT_BYTES + (greeting.knowsPages() ? 1 : 0);
  }

  void setPorter(Knock.Porter next) {
    porter = next;
  }

  void expectCrowds() {
    gate.expectCrowds();
  }

  void onInit(Address from, WireReader in) {
    int bytes = 1 + in.remaining();
    if (bytes < MIN_INIT_BYTES) {
      throw new MalformedException("handshake not padded");
    }
    if (in.u8() != Wire.VERSION) {
      endpoint.drops().count(Drops.Reason.UNKNOWN_TYPE);
      return;
    }
    byte[] cookie = in.raw(Gate.COOKIE_BYTES);
    byte[] first = in.raw(in.remaining());
    WireReader payload = new WireReader(first);
    payload.slice(2 * DhKey.BYTES);
    Greeting greeting = Greeting.read(payload);
    if (bytes < leastInitBytes(greeting)) {
      throw new MalformedException("handshake not padded");
    }
    if (endpoint.pacer().isBehindBy(BUSY_NS)) {
      endpoint.drops().count(Drops.Reason.RATE_LIMITED);
      return;
    }
    Pending known = byCaller.get(from);
    if (known != null && known.greeting().equals(greeting)) {
      // A caller's first retry often crosses a reply that had to queue.
      if (endpoint.pacer().isPrompt()
          || endpoint.timers().nowNs() - known.sinceNs() > CROSSING_NS) {
        endpoint.send(from, known.reply(), Priority.CONTROL);
      }
      return;
    }
    int mark = bytes >= Knock.BYTES ? payload.i32() : 0;
    if (mark != 0 && refers(from, greeting, Arrays.copyOf(first, DhKey.BYTES), mark)) {
      return;
    }
    switch (gate.judge(from, cookie)) {
      case ANSWER -> answer(from, first, greeting);
      case SEND_COOKIE ->
          endpoint.send(
              from,
              new WireWriter()
                  .u8(Wire.HANDSHAKE_COOKIE)
                  .i32(greeting.index())
                  .raw(gate.cookie(from))
                  .toBytes(),
              Priority.CONTROL);
      case DROP -> endpoint.drops().count(Drops.Reason.RATE_LIMITED);
    }
  }

  private boolean refers(Address from, Greeting greeting, byte[] nonce, int mark) {
    Place place = greeting.place().orElse(endpoint.host().locate(from));
    byte[] body = porter.refer(from, place, nonce, mark);
    if (body != null) {
      endpoint.send(
          from,
          new WireWriter()
              .u8(Wire.REFERRAL)
              .i32(greeting.index())
              .address(from)
              .raw(body)
              .toBytes(),
          Priority.CONTROL);
    }
    return body != null;
  }

  /** The session that waits for a first control datagram with this index from this address. */
  @Nullable SessionKeys pending(int index, Address from) {
    Pending pending = byIndex.get(index);
    return pending != null && pending.caller().equals(from) ? pending.session() : null;
  }

  /** The caller has used the session's keys, so it got the reply: its address is proved. */
  @Nullable Link confirm(SessionKeys session) {
    Pending pending = Objects.requireNonNull(byIndex.get(session.index));
    byIndex.remove(session.index);
    byCaller.remove(pending.caller());
    return endpoint.establish(
        pending.caller(),
        pending.greeting(),
        session,
        endpoint.timers().nowNs() - pending.sinceNs(),
        false);
  }

  private void answer(Address from, byte[] first, Greeting greeting) {
    int index = endpoint.newIndex();
    Noise.Answer answer =
        endpoint
            .noise()
            .answer(
                first,
                endpoint.newEphemeral(),
                endpoint.whereabouts().greet(index, from, greeting.knowsPages()).toBytes());
    byte[] reply =
        new WireWriter()
            .u8(Wire.HANDSHAKE_REPLY)
            .i32(greeting.index())
            .raw(answer.message())
            .toBytes();
    SessionKeys session =
        new SessionKeys(answer.result(), index, greeting.index(), endpoint.aead());
    Pending pending = new Pending(from, greeting, session, reply, endpoint.timers().nowNs());
    byIndex.put(index, pending);
    byCaller.put(from, pending);
    endpoint.send(from, reply, Priority.CONTROL);
  }
}
