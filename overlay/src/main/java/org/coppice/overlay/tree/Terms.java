package org.coppice.overlay.tree;

import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * What a child says of itself at the end of a Join or Report, so that its claim can be weighed.
 *
 * @param isStated false for a node that knows nothing of loans, and states no terms
 * @param reach whether it has no NAT, or a symmetric one; any other kind counts as a NAT
 * @param takesDigests it wants the digests on this tree, as well as the fragments
 * @param borrows it would take a loan
 * @param isPressed it has looked for a free slot in vain, and asks for a weaker claim's
 * @param offer the upload that it has to give
 */
record Terms(
    boolean isStated,
    Stake stake,
    Reachability reach,
    boolean takesDigests,
    boolean borrows,
    boolean isPressed,
    Offer offer) {
  static final Terms UNSTATED =
      new Terms(false, Stake.PICTURE, Reachability.NAT, true, false, false, Offer.NONE);

  private static final int STATED = 128;

  /**
   * A node's upload, beyond what its summary says of its color.
   *
   * @param free the data slots that it could lend at no cost to anyone
   * @param slack those that a pressed joiner could get from it and, on its color, its subtree
   * @param borrowers how many it has lent this tree to
   * @param isHaven it has no NAT, and could find a slot for a viewer behind a symmetric one
   * @param havenBelow if not, a node in its subtree of which that is true
   */
  record Offer(int free, int slack, int borrowers, boolean isHaven, @Nullable Contact havenBelow) {
    static final Offer NONE = new Offer(0, 0, 0, false, null);

    boolean hasHaven() {
      return isHaven || havenBelow != null;
    }
  }

  static Terms read(WireReader in) {
    int flags = in.remaining() == 0 ? 0 : in.u8();
    if ((flags & STATED) == 0) {
      return UNSTATED;
    }
    Reachability reach =
        (flags & 32) != 0
            ? Reachability.SYMMETRIC_NAT
            : (flags & 64) != 0 ? Reachability.OPEN : Reachability.NAT;
    return new Terms(
        true,
        Stake.of(flags & 3),
        reach,
        (flags & 4) != 0,
        (flags & 8) != 0,
        (flags & 16) != 0,
        new Offer(
            in.count(Budget.MAX_SLOTS),
            in.count(Summary.MAX_COUNT),
            in.count(Budget.MAX_SLOTS),
            in.bool(),
            in.optional(WireReader::contact)));
  }

  void write(WireWriter out) {
    if (isStated) {
      out.u8(
          STATED
              | stake.code
              | (takesDigests ? 4 : 0)
              | (borrows ? 8 : 0)
              | (isPressed ? 16 : 0)
              | (isWalledIn() ? 32 : 0)
              | (isOpen() ? 64 : 0));
      out.varint(offer.free).varint(offer.slack).varint(offer.borrowers);
      out.bool(offer.isHaven).optional(offer.havenBelow, WireWriter::contact);
    }
  }

  boolean isOpen() {
    return reach == Reachability.OPEN;
  }

  boolean isWalledIn() {
    return reach == Reachability.SYMMETRIC_NAT;
  }

  /** Whether the parent should hear of the change now, and not with the next regular report. */
  boolean differsMuchFrom(Terms sent) {
    return stake != sent.stake
        || isWalledIn() != sent.isWalledIn()
        || takesDigests != sent.takesDigests
        || offer.borrowers != sent.offer.borrowers
        || (offer.free > 0) != (sent.offer.free > 0)
        || (offer.slack > 0) != (sent.offer.slack > 0)
        || offer.hasHaven() != sent.offer.hasHaven();
  }
}
