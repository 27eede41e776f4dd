package org.coppice.node.web;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * All that the web port knows of its node. It holds nothing of a private channel.
 *
 * @param hasUpload the upload limit is not 0
 * @param spareUpload in bit/s: what the trees leave
 * @param seenAt where peers see the node, once one has said
 */
record Survey(
    List<Listing> listings,
    boolean hasUpload,
    long spareUpload,
    boolean peersWait,
    @Nullable Address seenAt) {
  static final Survey NONE = new Survey(List.of(), true, 0, false, null);

  /**
   * A channel that is shown if it proves to be public.
   *
   * @param link null for a mirror, which knows only the key
   */
  record Offer(Channel channel, @Nullable ChannelLink link) {
    Offer {
      link = link == null ? null : link.withoutSecret();
    }
  }

  /** A public channel. */
  record Listing(Offer offer, ChannelStatus status) {
    String key() {
      return status.key().toString();
    }
  }

  /** Call it on the node's thread. */
  static Survey of(Node node, Collection<Offer> offers) {
    List<Listing> listings = new ArrayList<>();
    boolean peersWait = false;
    for (Offer offer : offers) {
      ChannelStatus status = offer.channel().status();
      peersWait |= status.shortage().waiting() > 0;
      if (offer.channel().isPublic()) {
        listings.add(new Listing(offer, status));
      }
    }
    NodeStatus own = node.status();
    return new Survey(
        listings,
        own.uploadLimit() > 0,
        node.spareUpload().bitsPerSecond(),
        peersWait,
        own.seenAt());
  }

  List<Variant> variants() {
    return listings.stream().flatMap(listing -> Variant.of(listing).stream()).toList();
  }

  Optional<Variant> variant(String name) {
    return variants().stream().filter(variant -> variant.name().equals(name)).findFirst();
  }

  Optional<Listing> find(String key) {
    return listings.stream().filter(listing -> listing.key().equals(key)).findFirst();
  }
}
