package org.coppice.overlay.rendition;

import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * A player's carrying of a lower rendition than it plays, when the source calls for upload there.
 */
final class Helping {
  private static final long IDLE_NS = Nanos.seconds(20);

  /** A helper takes a viewer's place itself, so it must bring several. */
  private static final int LOWEST_TIMES = 4;

  private static final int IDLE_TIMES = 2;
  private static final int FEW_SEATS = 8;

  private final Context context;
  private final Lanes lanes;
  private final Means means;
  private @Nullable Lane helped;
  private long heardVersion;
  private long neededNs;

  Helping(Context context, Lanes lanes, Means means) {
    this.context = context;
    this.lanes = lanes;
    this.means = means;
  }

  boolean wants(int number) {
    return helped != null && helped.number() == number;
  }

  void tick(RenditionList list, Lane main, boolean isAtEase) {
    if (helped != null) {
      review(helped, list, main);
    } else if (list.version() != heardVersion && isAtEase && !context.self().isPage()) {
      answerCall(list, main);
    }
    heardVersion = list.version();
  }

  private void review(Lane lane, RenditionList list, Lane main) {
    neededNs = lane.forest().hasChildren() ? context.nowNs() : neededNs;
    boolean isLower = list.rank(lane.number()) > list.rank(main.number());
    if (!lane.equals(lanes.find(lane.number()))
        || !isLower
        || context.nowNs() - neededNs > IDLE_NS) {
      lane.prospects().share().keep(0);
      helped = null;
    } else if (list.below(lane.number()).isEmpty()) {
      Shares.keepForNewcomers(lane, context.uplink().usable() / 3);
    }
  }

  /**
   * For the lowest rendition it will push children of its own down. Others get only idle upload.
   */
  private void answerCall(RenditionList list, Lane main) {
    Uplink.Share share = main.prospects().share();
    long idle = share.budget() - share.load();
    for (Listing listing : list.below(main.number())) {
      boolean isAble =
          listing.equals(list.lowest())
              ? means.forwards(listing, LOWEST_TIMES)
              : means.forwards(listing, IDLE_TIMES) && idle >= IDLE_TIMES * means.cost(listing);
      // Where there are seats, those who lack one can reach only a node that has no NAT.
      boolean isOfUse = listing.seats() < FEW_SEATS || means.isOpen();
      if (helped == null
          && isAble
          && isOfUse
          && context.random().nextInt(Listing.CERTAIN) < listing.call()) {
        context.trace(() -> "helps with rendition " + listing.number());
        helped = lanes.carry(listing);
        neededNs = context.nowNs();
        if (helped != null) {
          helped.pipeline().playout().skipBackfill();
        }
      }
    }
  }
}
