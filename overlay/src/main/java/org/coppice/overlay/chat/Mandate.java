package org.coppice.overlay.chat;

import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * The source's word on who orders the chat. Each ends the one before it.
 *
 * @param term counts the mandates of an epoch from 1
 * @param first the number of its first batch
 * @param leader a member's key, or the channel's
 */
record Mandate(long term, long first, ChannelKey leader, byte[] signature) {
  private static final String PURPOSE = "chat mandate";

  static Mandate sign(Epoch epoch, SigningKey source, long term, long first, ChannelKey leader) {
    return new Mandate(
        term, first, leader, epoch.sign(source, PURPOSE, content(term, first, leader)));
  }

  static Mandate read(WireReader in) {
    return new Mandate(
        in.varint(),
        in.varint(),
        new ChannelKey(in.raw(ChannelKey.BYTES)),
        in.raw(SigningKey.SIGNATURE_BYTES));
  }

  byte[] toBytes() {
    return new WireWriter().raw(content(term, first, leader)).raw(signature).toBytes();
  }

  boolean isAuthentic(Seat seat) {
    return seat.epoch().verify(seat.curves(), PURPOSE, content(term, first, leader), signature);
  }

  /** Whether a batch may have the number. The bound keeps a liar from using all numbers up. */
  boolean covers(long number) {
    return number >= first && number - first < Integer.MAX_VALUE;
  }

  private static byte[] content(long term, long first, ChannelKey leader) {
    return new WireWriter().varint(term).varint(first).raw(leader.bytes()).toBytes();
  }
}
