package org.coppice.overlay.api;

import java.util.List;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelSecret;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * A channel to take part in.
 *
 * @param role any but {@link Role#SOURCE}; a mirror waits for the source to call it
 * @param roots the link's addresses, resolved
 * @param rating the share of samples that a monitor wants, above 0 and at most 1; others ignore it
 * @param rendition what a player wants; others ignore it
 */
public record Subscription(
    ChannelKey key,
    Role role,
    List<Address> roots,
    @Nullable ChannelSecret secret,
    double rating,
    RenditionChoice rendition) {
  public Subscription(
      ChannelKey key,
      Role role,
      List<Address> roots,
      @Nullable ChannelSecret secret,
      double rating) {
    this(key, role, roots, secret, rating, RenditionChoice.BEST);
  }
}
