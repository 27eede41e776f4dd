package org.coppice.overlay.link;

import java.nio.ByteBuffer;
import java.util.function.BiPredicate;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.jspecify.annotations.Nullable;

/**
 * A call to a root that would as soon be referred to the channel's committee. It is an ordinary
 * first message of a handshake with a mark in its padding, so a root that refers nobody, or knows
 * nothing of referrals, simply answers it. The nonce is the call's ephemeral key.
 *
 * @param onReferral gets the nonce and the answer, and says whether that ends the call
 */
public record Knock(ChannelKey channel, BiPredicate<byte[], WireReader> onReferral) {
  /** A knock is padded to this, and no referral is longer. */
  public static final int BYTES = 232;

  /** A root's side. */
  public interface Porter {
    /** The body of a referral, or null to go on with the handshake. */
    byte @Nullable [] refer(Address from, Place place, byte[] nonce, int mark);
  }

  /** Names the channel to one who knows its key, and to nobody else on the path. Never 0. */
  public static int markOf(ChannelKey channel, byte[] nonce) {
    return ByteBuffer.wrap(Sha256.of(channel.bytes(), nonce)).getInt() | 1;
  }
}
