package org.coppice.overlay.link;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import org.coppice.overlay.identity.Aead;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** What this node keeps about one peer that has proved its key and its address. */
final class Link {
  /**
   * A link is used only this long after the peer was heard: shorter than a NAT's memory, and the
   * peer's.
   */
  static final long FRESH_NS = Nanos.seconds(24);

  private static final long FORGET_NS = Nanos.seconds(27);

  private static final long CROWDED_PATIENCE_NS = Nanos.millis(400);
  private static final long HOLD_NS = Nanos.seconds(5);
  private static final long PATIENCE_UNIT_NS = Nanos.millis(125);
  private static final long ACKNOWLEDGE_NS = Nanos.millis(1500);
  private static final long UNANSWERED_NS = Nanos.seconds(4);
  private static final long DEAD_PATH_NS = 2 * ACKNOWLEDGE_NS;
  private static final long OFFER_NS = Nanos.seconds(1);
  private static final int OFFERS = 4;
  private static final int MAX_CREDIT_BYTES = 8192;
  private static final int MAX_PLAIN_BYTES =
      Wire.MAX_DATAGRAM_BYTES - SessionKeys.HEADER_BYTES - Aead.TAG_BYTES;

  final long madeNs;
  final RoundTrip roundTrip;
  final List<EncodedMessage> outbox = new ArrayList<>(2);
  Contact peer;
  SessionKeys session;

  /** Kept for receiving: when both ends call at once, each may send on a different session. */
  @Nullable SessionKeys previous;

  /** The peer's proved address in the family that the link does not use. */
  @Nullable Address otherAddress;

  @Nullable PathCheck pathCheck;
  boolean isDirty;

  /** The peer can talk to pages, and read their addresses. */
  boolean knowsPages;

  private long heardNs;
  private long pathHeardNs;
  private long nextOfferNs = Nanos.LONG_AGO;
  private int offers;
  private boolean hasSwapped;
  private int creditBytes;
  private long sentNs;
  private long unansweredSinceNs;
  private int unanswered;
  private long heldUntilNs = Nanos.LONG_AGO;
  private long peerPatienceNs = FORGET_NS;

  Link(Contact peer, SessionKeys session, long handshakeNs, long nowNs) {
    this.peer = peer;
    this.session = session;
    madeNs = nowNs;
    roundTrip = new RoundTrip(handshakeNs, nowNs);
    heardNs = nowNs;
    pathHeardNs = nowNs;
    sentNs = nowNs;
  }

  void onHeard(Address from, long nowNs) {
    heardNs = nowNs;
    unanswered = 0;
    if (from.equals(peer.address())) {
      pathHeardNs = nowNs;
    }
  }

  /**
   * A link that works over IPv4 does not move to IPv6. Its address is the one that this node names
   * to others, and more of them can use it.
   */
  boolean staysOff(Address address, long nowNs) {
    return !address.isPage()
        && peer.address().isIpv4()
        && !address.isIpv4()
        && nowNs - pathHeardNs < DEAD_PATH_NS;
  }

  /**
   * Whether to offer the peer this node's other address: a few times, ever further apart, until
   * each has the other's.
   */
  boolean mayOffer(long nowNs) {
    return !(hasSwapped && otherAddress != null) && offers < OFFERS && nowNs >= nextOfferNs;
  }

  void onSwapped() {
    hasSwapped = true;
  }

  void onOffered(long nowNs) {
    nextOfferNs = nowNs + (OFFER_NS << offers++);
  }

  /** The peer's proved address in the same family as another. */
  @Nullable Address addressLike(Address other) {
    return peer.address().isSameFamily(other) ? peer.address() : otherAddress;
  }

  /** The peer has sent so many IP bytes. */
  void earn(int bytes) {
    creditBytes = Math.min(MAX_CREDIT_BYTES, creditBytes + bytes);
  }

  /** Pays for bytes to an address that the peer has named, out of those that it has sent. */
  boolean spend(int bytes) {
    boolean canPay = creditBytes >= bytes;
    if (canPay) {
      creditBytes -= bytes;
    }
    return canPay;
  }

  long heardNs() {
    return heardNs;
  }

  boolean isFresh(long nowNs) {
    boolean isKept =
        isHeld(nowNs)
            || nowNs - Math.max(heardNs, sentNs) + roundTrip.smoothedNs() < peerPatienceNs;
    return isKept && nowNs - heardNs < FRESH_NS;
  }

  void hold(long nowNs) {
    heldUntilNs = nowNs + HOLD_NS;
  }

  boolean isHeld(long nowNs) {
    return nowNs < heldUntilNs;
  }

  boolean isIdle(boolean isCrowded, long nowNs) {
    return nowNs - Math.max(heardNs, sentNs) > patienceNs(isCrowded, nowNs);
  }

  /** The peer says how long it will keep this link if it is idle. */
  void onPatience(int units) {
    peerPatienceNs = units * PATIENCE_UNIT_NS;
  }

  /**
   * The peer forgot the last session, and says how long it keeps this one only if it is spoken to
   * in time. Else each retry could find the link just forgotten again.
   */
  void expectImpatience() {
    peerPatienceNs = CROWDED_PATIENCE_NS;
  }

  /** A crowded node gives a passer-by just the time to ask again. */
  private long patienceNs(boolean isCrowded, long nowNs) {
    return isCrowded && !isHeld(nowNs)
        ? Math.min(FORGET_NS, CROWDED_PATIENCE_NS + 2 * roundTrip.smoothedNs())
        : FORGET_NS;
  }

  /** A peer that only sends must hear something now and then, or it would doubt the link. */
  boolean owesAnswer(long nowNs) {
    return nowNs - sentNs > ACKNOWLEDGE_NS;
  }

  /** The peer may have forgotten the session. Asking starts the count again. */
  boolean takeDoubt(long nowNs) {
    boolean doubted =
        session.isWorn() || (unanswered >= 3 && nowNs - unansweredSinceNs > UNANSWERED_NS);
    if (doubted) {
      unanswered = 0;
    }
    return doubted;
  }

  /**
   * Packs the outbox into as few datagrams as its priorities allow; an empty one gives an empty
   * datagram.
   */
  void flush(
      Place own,
      boolean isPrompt,
      boolean isCrowded,
      long nowNs,
      BiConsumer<byte[], Priority> out) {
    if (!outbox.isEmpty() && unanswered++ == 0) {
      unansweredSinceNs = nowNs;
    }
    int patience = (int) (patienceNs(isCrowded, nowNs) / PATIENCE_UNIT_NS);
    outbox.sort(Comparator.comparing(EncodedMessage::priority));
    Priority priority = outbox.isEmpty() ? Priority.CONTROL : outbox.get(0).priority();
    WireWriter plain = begin(isPrompt && priority == Priority.CONTROL, patience, own, nowNs);
    for (EncodedMessage frame : outbox) {
      if (frame.priority() != priority || plain.size() + frame.bytes().length > MAX_PLAIN_BYTES) {
        out.accept(session.seal(plain.toBytes()), priority);
        priority = frame.priority();
        plain = begin(isPrompt && priority == Priority.CONTROL, patience, own, nowNs);
      }
      plain.raw(frame.bytes());
    }
    out.accept(session.seal(plain.toBytes()), priority);
    outbox.clear();
    sentNs = nowNs;
  }

  /** A datagram with one frame and no stamp, for an address that the link has not moved to. */
  byte[] sealAlone(EncodedMessage frame, Place own) {
    return session.seal(
        new WireWriter()
            .i64(0)
            .u8((int) (FORGET_NS / PATIENCE_UNIT_NS))
            .place(own)
            .raw(frame.bytes())
            .toBytes());
  }

  private WireWriter begin(boolean leavesAtOnce, int patience, Place own, long nowNs) {
    WireWriter plain = new WireWriter();
    if (leavesAtOnce) {
      roundTrip.write(plain, nowNs);
    } else {
      // Time spent in this node's own queue is not the path's.
      plain.i64(0);
    }
    return plain.u8(patience).place(own);
  }

  /** A new address that the peer's datagrams come from, and that has yet to answer a challenge. */
  static final class PathCheck {
    final Address address;
    final long nonce;
    int creditBytes;

    PathCheck(Address address, long nonce) {
      this.address = address;
      this.nonce = nonce;
    }
  }
}
