package org.coppice.overlay.rendition;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.stream.Block;
import org.coppice.overlay.stream.Digest;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** The renditions that a subscriber carries, and those whose children it is handing over. */
final class Lanes {
  private static final long HANDOVER_NS = Nanos.seconds(2);

  private final Context context;
  private final Lane.Opener opener;
  private final @Nullable RenditionSwitch splicer;
  private final SortedMap<Integer, Lane> open = new TreeMap<>();
  private final Map<Integer, RenditionHealth> healths = new HashMap<>();
  private final Map<Integer, Long> leavingSinceNs = new HashMap<>();
  private final Map<Integer, Consumer<Delivery>> taps = new HashMap<>();

  /** Only a player has a splicer. */
  Lanes(Context context, Lane.Opener opener, @Nullable RenditionSwitch splicer) {
    this.context = context;
    this.opener = opener;
    this.splicer = splicer;
  }

  /** Carries the rendition, afresh if it was being left. Returns null if it cannot. */
  @Nullable Lane carry(Listing listing) {
    int number = listing.number();
    if (leavingSinceNs.containsKey(number)) {
      close(number);
    }
    if (!open.containsKey(number)) {
      Lane lane =
          opener.open(
              number,
              listing.rates(),
              splicer == null ? null : delivery -> onDelivery(number, delivery));
      if (lane == null) {
        return null;
      }
      context.trace(() -> "carries rendition " + number);
      open.put(number, lane);
      healths.put(number, new RenditionHealth(lane));
      lane.pipeline().tap(taps.get(number));
      if (splicer != null) {
        lane.pipeline().playout().setPreviewer(preview -> splicer.onPreview(number, preview));
      }
    }
    return open.get(number);
  }

  @Nullable Lane find(int number) {
    return open.get(number);
  }

  RenditionHealth health(Lane lane) {
    return Objects.requireNonNull(healths.get(lane.number()));
  }

  List<Lane> all() {
    return new ArrayList<>(open.values());
  }

  void tap(int number, @Nullable Consumer<Delivery> reader) {
    if (reader == null) {
      taps.remove(number);
    } else {
      taps.put(number, reader);
    }
    Lane lane = open.get(number);
    if (lane != null) {
      lane.pipeline().tap(reader);
    }
  }

  void observe() {
    all().forEach(lane -> health(lane).observe());
  }

  /** Leaves the others, each once its children have moved or have had the time to. */
  void keepOnly(IntPredicate isWanted) {
    for (Lane lane : all()) {
      Long sinceNs = leavingSinceNs.get(lane.number());
      if (sinceNs == null && isWanted.test(lane.number())) {
        continue;
      }
      if (!lane.forest().hasChildren()
          || (sinceNs != null && context.nowNs() - sinceNs > HANDOVER_NS)) {
        close(lane.number());
      } else if (sinceNs == null) {
        leavingSinceNs.put(lane.number(), context.nowNs());
        lane.forest().handOver();
      }
    }
  }

  /** Leaves all others at once, to clear the line. */
  void closeAllBut(int number) {
    all().stream().map(Lane::number).filter(other -> other != number).forEach(this::close);
  }

  private void close(int number) {
    Lane lane = open.remove(number);
    leavingSinceNs.remove(number);
    healths.remove(number);
    if (lane != null) {
      context.trace(() -> "leaves rendition " + number);
      lane.close();
    }
    if (splicer != null) {
      splicer.forget(number);
    }
  }

  private void onDelivery(int number, Delivery delivery) {
    Lane lane = open.get(number);
    if (lane != null && splicer != null) {
      Block block = lane.pipeline().window().get(delivery.block());
      Digest digest = block == null ? null : block.digest();
      splicer.onDelivery(number, delivery, digest == null ? null : digest.moment());
    }
  }
}
