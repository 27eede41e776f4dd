package org.coppice.simulator.world;

/**
 * The IP bytes at a node's socket that are neither the stream nor its repair.
 *
 * @param sent all but referrals
 * @param received all but the knocks that a referral answered
 */
public record Control(long sent, long received, long referrals) {
  public static Control of(Peer peer) {
    SocketTrace tap = peer.tap;
    return new Control(tap.controlBytesOut, tap.controlBytesIn - tap.knockBytes, tap.referralBytes);
  }

  public Control since(Control earlier) {
    return new Control(
        sent - earlier.sent, received - earlier.received, referrals - earlier.referrals);
  }
}
