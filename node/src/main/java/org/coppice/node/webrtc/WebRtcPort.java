package org.coppice.node.webrtc;

import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Wire;
import org.jspecify.annotations.Nullable;

/**
 * The WebRTC side of a node's UDP port. One thread makes every call, and calls {@link #poll} after
 * a batch of them and at the time that the last poll returned.
 */
public final class WebRtcPort {
  /** What the port needs from whatever runs it. */
  public interface Host {
    /** Queues a datagram that carries no message, to leave within the upload limit. */
    void sendBeside(Address to, byte[] datagram);

    void onMessage(Address page, byte[] message);

    void onClosed(Address page);

    /**
     * Does slow work on one other thread, in order. What the work returns is then run on the port's
     * thread, after a {@link #setNow} and before a {@link #poll}.
     */
    void workAside(Supplier<Runnable> work);
  }

  /** The pages that are connected now, and the drops since the start. */
  public record Counts(int pages, Map<Drop, Long> drops) {}

  static final int MAX_SESSIONS = 1024;
  static final int MAX_SESSIONS_PER_SUBSCRIBER = 64;

  private final Host host;
  private final Timers timers;
  private final RandomGenerator random;
  private final Rations rations;
  private final Handshakes handshakes;
  private final Map<Address, PageSession> sessions = new HashMap<>();
  private final DtlsCipher.Buffers buffers = new DtlsCipher.Buffers();
  private final Map<Drop, Long> drops = new EnumMap<>(Drop.class);
  private boolean isSweeping;

  public WebRtcPort(Host host, RandomGenerator random, long nowNs) {
    this.host = host;
    this.random = random;
    timers = new Timers(nowNs);
    rations = new Rations(timers);
    handshakes = new Handshakes(host, timers, this::drop, this::onHandshake);
  }

  /** Whether a datagram is STUN or DTLS. None of the overlay's own begins like those. */
  public static boolean takes(byte[] datagram) {
    return DtlsRecord.looksLikeDtls(datagram) || Stun.looksLikeRequest(datagram);
  }

  public void setNow(long nowNs) {
    timers.setNow(nowNs);
  }

  /** Does what is due, and returns when more will be, or {@link Nanos#NEVER}. */
  public long poll(long nowNs) {
    setNow(nowNs);
    return timers.runDue();
  }

  public void onDatagram(Address from, byte[] datagram, long nowNs) {
    setNow(nowNs);
    if (from.scope() == Address.Scope.NONE) {
      drop(Drop.NO_SESSION);
    } else if (DtlsRecord.looksLikeDtls(datagram)) {
      onDtls(from, DtlsRecord.split(datagram));
    } else {
      onStun(from, datagram);
    }
  }

  /** The datagram that carries a message to a page, or null if it is dropped. Calls no host. */
  public byte @Nullable [] wrap(Address page, byte[] message) {
    if (message.length > Wire.MAX_DATAGRAM_BYTES) {
      drop(Drop.TOO_LONG);
      return null;
    }
    PageSession session = sessions.get(page.asPlain());
    byte[] datagram = session == null ? new byte[0] : session.wrap(message);
    if (datagram.length == 0) {
      drop(Drop.NO_SESSION);
      return null;
    }
    return datagram;
  }

  private void onStun(Address from, byte[] datagram) {
    Stun request = Stun.parse(datagram);
    PageSession session = sessions.get(from);
    if (request == null) {
      drop(Drop.BAD_STUN);
    } else if (!request.hasCredentials() && session == null && !rations.isProved(from)) {
      drop(Drop.UNPROVED);
    } else if (!(session == null ? rations.allowsAnswer(from) : session.allowsAnswer())) {
      drop(Drop.RATE);
    } else if (request.hasCredentials()) {
      answerCheck(from, request, datagram.length);
    } else {
      host.sendBeside(from, request.answer(from, null));
    }
  }

  /** The page made up our ufrag, and our password is the same, so there is nothing to remember. */
  private void answerCheck(Address from, Stun check, int checkBytes) {
    byte[] password = check.ufrag();
    byte[] answer = check.isSignedWith(password) ? check.answer(from, password) : null;
    if (answer == null || answer.length > checkBytes) {
      drop(Drop.BAD_STUN);
    } else {
      host.sendBeside(from, answer);
    }
  }

  /** A hello does not disturb a session at its address: only a finished handshake replaces it. */
  private void onDtls(Address from, List<DtlsRecord> records) {
    if (records.isEmpty()) {
      drop(Drop.BAD_DTLS);
      return;
    }
    DtlsRecord first = records.get(0);
    PageSession session = sessions.get(from);
    if (!first.isOfSession() && handshakes.has(from)) {
      handshakes.onDatagram(from, records);
    } else if (first.starts(DtlsRecord.CLIENT_HELLO) && first.isAmongFirst(1)) {
      onHello(from, records);
    } else if (session == null) {
      drop(Drop.NO_SESSION);
    } else {
      records.forEach(session::onRecord);
      if (session.isOver()) {
        end(session);
      }
    }
  }

  private void onHello(Address from, List<DtlsRecord> records) {
    if (!rations.allowsHandshake(from)) {
      drop(Drop.RATE);
    } else if (!hasRoomFor(from) || !handshakes.hasRoomFor(from)) {
      drop(Drop.FULL);
    } else {
      handshakes.begin(from);
      handshakes.onDatagram(from, records);
      sweepSoon();
    }
  }

  private boolean hasRoomFor(Address from) {
    return sessions.containsKey(from)
        || (sessions.size() < MAX_SESSIONS
            && isWithinShare(from, sessions.keySet(), MAX_SESSIONS_PER_SUBSCRIBER));
  }

  static boolean isWithinShare(Address from, Collection<Address> present, int share) {
    Address subscriber = from.subscriber();
    return Rations.hasNoShare(from)
        || present.stream().filter(other -> other.subscriber().equals(subscriber)).count() < share;
  }

  private void onHandshake(Address from, DtlsHandshake.Done done) {
    if (!hasRoomFor(from)) {
      drop(Drop.FULL);
      return;
    }
    DtlsCipher cipher = new DtlsCipher(done.engine(), buffers);
    PageSession session = new PageSession(from, cipher, host, timers, random, this::drop);
    PageSession replaced = sessions.put(from, session);
    if (replaced != null) {
      replaced.close();
      host.onClosed(from.asPage());
    }
    rations.onProved(from);
    session.start(done.flight());
  }

  /** A node that meets no page has no timer. */
  private void sweepSoon() {
    if (!isSweeping) {
      isSweeping = true;
      timers.after(Nanos.SECOND, this::sweep);
    }
  }

  private void sweep() {
    isSweeping = false;
    if (!sessions.isEmpty() || handshakes.size() > 0) {
      sweepSoon();
    }
    handshakes.expire();
    sessions.values().stream().filter(PageSession::isOver).toList().forEach(this::end);
    // A page that watches for longer than a proof lasts must still be able to meet new peers.
    for (Address address : sessions.keySet()) {
      if (!rations.isProved(address)) {
        rations.onProved(address);
      }
    }
  }

  private void end(PageSession session) {
    sessions.remove(session.plain());
    session.close();
    host.onClosed(session.plain().asPage());
  }

  /** Ends every session, and tells the pages. */
  public void close() {
    List.copyOf(sessions.values()).forEach(this::end);
  }

  private void drop(Drop reason) {
    drops.merge(reason, 1L, Long::sum);
  }

  public Counts counts() {
    Map<Drop, Long> byReason = new EnumMap<>(Drop.class);
    for (Drop reason : Drop.values()) {
      byReason.put(reason, drops.getOrDefault(reason, 0L));
    }
    return new Counts(
        (int) sessions.values().stream().filter(PageSession::isConnected).count(), byReason);
  }
}
