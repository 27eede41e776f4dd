package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.util.List;
import org.coppice.node.webrtc.SctpPacket.Chunk;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;

/**
 * As much of SCTP as one data channel needs that is agreed beforehand, unordered and never
 * retransmitted (RFC 9260, 8261 and 8831). It keeps no message, and has no congestion control.
 */
final class Association {
  interface Listener {
    /** Sends a packet that carries no message. */
    void sendControl(ByteBuffer packet);

    void onMessage(byte[] message);

    /** The page has ended the association. */
    void onEnded();

    void onDrop(Drop reason);
  }

  private enum State {
    COOKIE_WAIT,
    COOKIE_ECHOED,
    ESTABLISHED,
    CLOSED
  }

  static final int UNORDERED = 4;
  static final int ACK_AT_ONCE = 8;
  static final int BINARY = 53;
  static final int STATE_COOKIE = 7;

  private static final int TAG_IS_REFLECTED = 1;
  private static final int SKIP_IF_UNKNOWN = 0x80;
  private static final int DATA_HEADER_BYTES = 12;
  private static final int INIT_HEADER_BYTES = 16;
  private static final int COOKIE_BYTES = 8;
  private static final int MAX_ECHO_BYTES = 1024;
  private static final int STREAMS = 16;
  private static final long FIRST_RETRY_NS = Nanos.millis(200);

  /** A SACK joins only a short message, so that full ones stay equal in size and go as a run. */
  private static final int MAX_SHARING_BYTES = 1000;

  private final Timers timers;
  private final Listener listener;
  private final int ownTag;
  private final int firstTsn;
  private final Acknowledger acknowledger;
  private final Abandoner abandoner;
  private final Reassembly reassembly;
  private final TokenBucket replies = new TokenBucket(5, 20);
  private State state = State.COOKIE_WAIT;
  private int peerTag;
  private byte[] peerCookie = new byte[0];

  /** The pacer counts three bytes of padding for each message. What is left pays for SACKs. */
  private int spareBytes;

  /** The tag must not be 0. */
  Association(Timers timers, int ownTag, int firstTsn, Listener listener) {
    this.timers = timers.child();
    this.ownTag = ownTag;
    this.firstTsn = firstTsn;
    this.listener = listener;
    acknowledger = new Acknowledger(this.timers, this::sendSack);
    abandoner = new Abandoner(this.timers, firstTsn, this::sendForward);
    reassembly = new Reassembly(listener::onDrop);
  }

  /** The page calls too. Calling at once saves it a round trip, and its slow retries. */
  void start() {
    call(FIRST_RETRY_NS);
  }

  private void call(long retryNs) {
    if (state == State.COOKIE_WAIT) {
      SctpPacket packet = new SctpPacket(0, 32);
      addInit(packet, SctpPacket.INIT, new byte[0]);
      listener.sendControl(packet.finish());
    } else if (state == State.COOKIE_ECHOED) {
      send(SctpPacket.COOKIE_ECHO, ByteBuffer.wrap(peerCookie));
    } else {
      return;
    }
    timers.after(retryNs, () -> call(retryNs * 3 / 2));
  }

  private void addInit(SctpPacket packet, int type, byte[] parameter) {
    ByteBuffer init = packet.add(type, 0, INIT_HEADER_BYTES + parameter.length + 9);
    init.putInt(ownTag).putInt(Acknowledger.WINDOW_BYTES).putInt(STREAMS << 16 | STREAMS);
    init.putInt(firstTsn).put(parameter);
    // FORWARD-TSN is offered both ways: by its own parameter, and in the list of extensions.
    init.putInt(0xC000_0004).putInt(0x8008_0005).put((byte) SctpPacket.FORWARD_TSN);
  }

  boolean isEstablished() {
    return state == State.ESTABLISHED;
  }

  /** The packet for a message. Call it only while established. It calls no listener. */
  ByteBuffer pack(byte[] message) {
    int padded = SctpPacket.padded(message.length);
    SctpPacket packet =
        new SctpPacket(peerTag, Acknowledger.CHUNK_BYTES + 4 + DATA_HEADER_BYTES + padded);
    spareBytes = Math.min(256, spareBytes + 3 - (padded - message.length));
    if (acknowledger.isOwing()
        && message.length <= MAX_SHARING_BYTES
        && spareBytes >= Acknowledger.CHUNK_BYTES) {
      spareBytes -= Acknowledger.CHUNK_BYTES;
      acknowledger.addTo(packet);
    }
    int flags = UNORDERED | Reassembly.FIRST | Reassembly.LAST;
    ByteBuffer data = packet.add(SctpPacket.DATA, flags, DATA_HEADER_BYTES + message.length);
    data.putInt(abandoner.nextTsn()).putInt(0).putInt(BINARY).put(message);
    return packet.finish();
  }

  /** The packet may be changed, and is not kept. */
  void onPacket(ByteBuffer packet) {
    List<Chunk> chunks = SctpPacket.chunksOf(packet);
    if (chunks.isEmpty() || !isOurs(SctpPacket.tagOf(packet), chunks)) {
      listener.onDrop(Drop.BAD_SCTP);
      return;
    }
    for (Chunk chunk : chunks) {
      if (state != State.CLOSED && !onChunk(chunk)) {
        listener.onDrop(Drop.BAD_SCTP);
        return;
      }
    }
  }

  /** RFC 9260, section 8.5.1. */
  private boolean isOurs(int tag, List<Chunk> chunks) {
    Chunk first = chunks.get(0);
    if (first.type() == SctpPacket.INIT) {
      return tag == 0 && chunks.size() == 1;
    }
    if (first.type() == SctpPacket.ABORT && (first.flags() & TAG_IS_REFLECTED) != 0) {
      return state != State.COOKIE_WAIT && tag == peerTag;
    }
    return tag == ownTag;
  }

  /** Returns whether to read on. */
  private boolean onChunk(Chunk chunk) {
    ByteBuffer value = chunk.value();
    return switch (chunk.type()) {
      case SctpPacket.DATA -> onData(chunk.flags(), value);
      case SctpPacket.SACK -> isEstablished() && abandoner.onSack(value);
      case SctpPacket.FORWARD_TSN -> onForward(value);
      case SctpPacket.INIT -> onInit(value);
      case SctpPacket.INIT_ACK -> onInitAck(value);
      case SctpPacket.COOKIE_ECHO -> onCookieEcho(value);
      case SctpPacket.COOKIE_ACK -> confirm();
      case SctpPacket.HEARTBEAT -> onHeartbeat(value);
      case SctpPacket.ABORT, SctpPacket.SHUTDOWN -> onEnd(chunk.type());
      case SctpPacket.HEARTBEAT_ACK, SctpPacket.ERROR -> true;
      default -> (chunk.type() & SKIP_IF_UNKNOWN) != 0;
    };
  }

  /** The cookie needs no signature: it comes back inside DTLS, from the one peer that there is. */
  private boolean onInit(ByteBuffer init) {
    if (!isInit(init)) {
      return false;
    }
    if (mayReply()) {
      ByteBuffer cookie = ByteBuffer.allocate(4 + COOKIE_BYTES);
      cookie.putInt(STATE_COOKIE << 16 | cookie.capacity());
      cookie.putInt(init.getInt(0)).putInt(init.getInt(12));
      SctpPacket packet = new SctpPacket(init.getInt(0), 32 + cookie.capacity());
      addInit(packet, SctpPacket.INIT_ACK, cookie.array());
      listener.sendControl(packet.finish());
    }
    return true;
  }

  private static boolean isInit(ByteBuffer init) {
    return init.limit() >= INIT_HEADER_BYTES
        && init.getInt(0) != 0
        && init.getChar(8) != 0
        && init.getChar(10) != 0;
  }

  private boolean onInitAck(ByteBuffer ack) {
    if (state != State.COOKIE_WAIT) {
      return true;
    }
    for (Chunk parameter : SctpPacket.split(ack, INIT_HEADER_BYTES)) {
      ByteBuffer cookie = parameter.value();
      boolean isCookie = parameter.type() == 0 && parameter.flags() == STATE_COOKIE;
      if (isCookie && isInit(ack) && cookie.limit() <= MAX_ECHO_BYTES) {
        peerCookie = new byte[cookie.limit()];
        cookie.get(peerCookie);
        meet(ack.getInt(0), ack.getInt(12));
        state = State.COOKIE_ECHOED;
        send(SctpPacket.COOKIE_ECHO, ByteBuffer.wrap(peerCookie));
        return true;
      }
    }
    return false;
  }

  /** When both ends call, the page may have used two tags, and this one wins (section 5.2.4). */
  private boolean onCookieEcho(ByteBuffer cookie) {
    if (cookie.limit() != COOKIE_BYTES || cookie.getInt(0) == 0) {
      return false;
    }
    if (cookie.getInt(0) != peerTag) {
      meet(cookie.getInt(0), cookie.getInt(4));
    }
    state = State.ESTABLISHED;
    if (mayReply()) {
      send(SctpPacket.COOKIE_ACK, ByteBuffer.allocate(0));
    }
    return true;
  }

  private void meet(int tag, int tsn) {
    peerTag = tag;
    acknowledger.startAt(tsn);
  }

  /** The page has shown that it took our cookie. Returns whether we had sent one. */
  private boolean confirm() {
    state = state == State.COOKIE_ECHOED ? State.ESTABLISHED : state;
    return isEstablished();
  }

  private boolean onData(int flags, ByteBuffer data) {
    if (data.limit() <= DATA_HEADER_BYTES || !confirm()) {
      return false;
    }
    int tsn = data.getInt(0);
    acknowledger.onSeen(tsn, (flags & ACK_AT_ONCE) != 0);
    if (data.getChar(4) != 0 || data.getInt(8) != BINARY) {
      return false;
    }
    byte[] part = new byte[data.limit() - DATA_HEADER_BYTES];
    data.get(DATA_HEADER_BYTES, part);
    byte[] message = reassembly.add(tsn, flags, part);
    if (message != null) {
      listener.onMessage(message);
    }
    return true;
  }

  private boolean onForward(ByteBuffer forward) {
    if (forward.limit() < 4 || !confirm()) {
      return false;
    }
    acknowledger.onSeen(forward.getInt(0), true);
    return true;
  }

  private boolean onHeartbeat(ByteBuffer info) {
    if (info.limit() > MAX_ECHO_BYTES || !confirm()) {
      return false;
    }
    if (mayReply()) {
      send(SctpPacket.HEARTBEAT_ACK, info);
    }
    return true;
  }

  /** Nothing is ever outstanding, so a shutdown is agreed to at once. */
  private boolean onEnd(int type) {
    if (type == SctpPacket.SHUTDOWN && state != State.COOKIE_WAIT) {
      send(SctpPacket.SHUTDOWN_ACK, ByteBuffer.allocate(0));
    }
    state = State.CLOSED;
    timers.close();
    listener.onEnded();
    return true;
  }

  /** Ends the association, and tells the page unless it knows. */
  void abort() {
    if (state == State.COOKIE_ECHOED || state == State.ESTABLISHED) {
      send(SctpPacket.ABORT, ByteBuffer.allocate(0));
    }
    state = State.CLOSED;
    timers.close();
  }

  private boolean mayReply() {
    boolean may = replies.take(1, timers.nowNs());
    if (!may) {
      listener.onDrop(Drop.RATE);
    }
    return may;
  }

  private void sendSack() {
    SctpPacket packet = new SctpPacket(peerTag, Acknowledger.CHUNK_BYTES);
    acknowledger.addTo(packet);
    listener.sendControl(packet.finish());
  }

  private void sendForward(int tsn) {
    send(SctpPacket.FORWARD_TSN, ByteBuffer.allocate(4).putInt(0, tsn));
  }

  private void send(int type, ByteBuffer value) {
    SctpPacket packet = new SctpPacket(peerTag, 4 + SctpPacket.padded(value.remaining()));
    packet.add(type, 0, value.remaining()).put(value);
    listener.sendControl(packet.finish());
  }
}
