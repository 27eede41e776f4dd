package org.coppice.overlay.rendition;

import java.util.function.Supplier;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Uplink;

/** What this node's upload and NAT let it do for others. */
final class Means {
  private final Context context;
  private final Supplier<Reachability> reachability;

  Means(Context context, Supplier<Reachability> reachability) {
    this.context = context;
    this.reachability = reachability;
  }

  long cost(Listing listing) {
    return listing.rates().ofViewer(context.layout());
  }

  /** Whether it could forward the rendition so many times over, to peers that can reach it. */
  boolean forwards(Listing listing, double times) {
    return reachability.get() != Reachability.SYMMETRIC_NAT
        && context.uplink().usable() >= Uplink.limitFor((long) (times * cost(listing)));
  }

  /** Whether it brings the rendition's trees about as much as it takes from them. */
  boolean paysFor(Listing listing) {
    return forwards(
        listing, (double) context.layout().neededTrees() / context.layout().dataTrees());
  }

  boolean isOpen() {
    return reachability.get() == Reachability.OPEN;
  }

  /** Whether it may expect a place. */
  boolean fits(Listing listing) {
    return listing.seats() > 0 || paysFor(listing);
  }
}
