package org.coppice.overlay.rendition;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Renditions;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Downlink;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.tree.Forest;
import org.jspecify.annotations.Nullable;

/** A subscriber's part in all the renditions of one epoch. It wires the parts. */
public final class Ladder {
  /**
   * What a ladder needs from the rest of its node.
   *
   * @param listener a player's, and null for a relay or a mirror
   */
  public record Setting(
      Role role,
      Curves curves,
      Downlink downlink,
      Supplier<Reachability> reachability,
      IntSupplier audience,
      Lane.Opener opener,
      @Nullable ChannelListener listener) {}

  /** A relay takes a viewer's place in each rendition, so it must be able to feed more than one. */
  private static final int RELAY_TIMES = 2;

  private final Context context;
  private final Setting setting;
  private final Lanes lanes;
  private final Means means;
  private final Helping helping;
  private final @Nullable RenditionSwitch splicer;
  private final @Nullable Chooser chooser;
  private final Totals totals;
  private RenditionList list;
  private byte @Nullable [] signedList;
  private boolean isTicking;
  private boolean isResting;

  /** {@code rates} are the first rendition's, and {@code signed} is the root's list, if any. */
  public Ladder(
      Context context,
      Setting setting,
      Rates rates,
      byte @Nullable [] signed,
      RenditionChoice choice) {
    this.context = context;
    this.setting = setting;
    list = RenditionList.ofFirst(rates);
    onList(signed);
    ChannelListener listener = setting.listener();
    long latencyNs = context.layout().latencyNs();
    splicer = listener == null ? null : new RenditionSwitch(context.timers(), latencyNs, listener);
    lanes = new Lanes(context, setting.opener(), splicer);
    means = new Means(context, setting.reachability());
    helping = new Helping(context, lanes, means);
    if (splicer == null) {
      chooser = null;
      lanes.carry(list.get(0));
    } else {
      LineWatch line = new LineWatch(setting.downlink());
      chooser = new Chooser(context, lanes, splicer, line, means, setting.audience(), list, choice);
      main().prospects().setApproach(chooser.approachOf(main()));
    }
    totals = new Totals(main());
  }

  /** The rendition that a player reads, or any other node's first. */
  public Lane main() {
    return chooser != null ? chooser.main() : Objects.requireNonNull(lanes.find(0));
  }

  public List<Lane> all() {
    return lanes.all();
  }

  public @Nullable Lane find(int number) {
    return lanes.find(number);
  }

  /** Takes a list from a root or a notice, if it is the source's and is news. */
  public void onList(byte @Nullable [] signed) {
    RenditionList told =
        signed == null ? null : RenditionList.verify(signed, context.epoch(), setting.curves());
    if (told != null && told.version() > list.version()) {
      list = told;
      signedList = signed;
      if (!isTicking) {
        isTicking = true;
        context.timers().every(0, Forest.TICK_NS, this::tick);
      }
    }
  }

  /** The newest list, for a mirror to pass on. */
  public byte @Nullable [] signedList() {
    return signedList;
  }

  public void choose(RenditionChoice choice) {
    if (chooser != null) {
      chooser.choose(choice);
    }
  }

  public void tap(int number, @Nullable Consumer<Delivery> reader) {
    lanes.tap(number, reader);
  }

  /** Carries on from the source's last run. */
  public void resume(Ladder old) {
    Lane before = old.find(main().number());
    if (before != null) {
      main().forest().resume(before.forest());
    }
    if (splicer != null && old.splicer != null) {
      splicer.resume(old.splicer);
    }
  }

  /** Leaves all parents and looks for none, until {@link #seek}. */
  public void rest() {
    hold();
    all().forEach(lane -> lane.forest().rest());
  }

  public void seek() {
    isResting = false;
    all().forEach(lane -> lane.forest().seek());
  }

  /** Changes nothing more, since the node is leaving or the stream has ended. */
  public void hold() {
    isResting = true;
    if (splicer != null) {
      splicer.stay();
    }
  }

  public void close() {
    all().forEach(lane -> lane.closer().run());
  }

  public Renditions status() {
    List<Rendition> all = list.describe(number -> lanes.find(number) != null);
    return splicer == null || chooser == null
        ? new Renditions(all, 0, RenditionChoice.BEST, 0)
        : new Renditions(all, splicer.playing(), chooser.choice(), splicer.switches());
  }

  /** The counts of the renditions that it has read, each for that time. */
  public StreamStatus stream() {
    return totals.follow(main());
  }

  private void tick() {
    if (isResting) {
      return;
    }
    lanes.observe();
    if (chooser == null) {
      relay();
      return;
    }
    totals.follow(main());
    chooser.tick(list);
    helping.tick(list, chooser.main(), chooser.isAtEase());
    lanes.keepOnly(number -> chooser.wants(number) || helping.wants(number));
    all().forEach(lane -> lane.prospects().setApproach(chooser.approachOf(lane)));
  }

  /** The first rendition always, and then from the lowest up as many as its upload allows. */
  private void relay() {
    int times = setting.role().isRoot() ? 1 : RELAY_TIMES;
    List<Lane> carried = new ArrayList<>(List.of(main()));
    long cost = main().cost();
    for (int rank = list.all().size() - 1; rank > 0; rank--) {
      Listing listing = list.all().get(rank);
      cost += means.cost(listing);
      // Rates waver, so one that is carried already is kept within a margin.
      double margin = lanes.find(listing.number()) == null ? 1 : 0.8;
      boolean isAffordable =
          context.uplink().limit() >= Uplink.limitFor((long) (margin * times * cost));
      Lane lane = isAffordable ? lanes.carry(listing) : null;
      if (lane != null) {
        carried.add(1, lane);
      }
    }
    lanes.keepOnly(number -> carried.stream().anyMatch(lane -> lane.number() == number));
    Shares.divide(carried, setting.role().isRoot(), 0);
  }
}
