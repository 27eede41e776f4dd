package org.coppice.overlay.rendition;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.RenditionInput;
import org.coppice.overlay.api.Renditions;
import org.coppice.overlay.api.Shortage;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.stream.Publisher;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.tree.Forest;
import org.jspecify.annotations.Nullable;

/** The source's renditions: it shares its upload among them, and signs and spreads their list. */
public final class Lineup {
  private static final long TICK_NS = 2 * Forest.TICK_NS;

  /** The least time between two lists that differ only in their figures. */
  private static final long RESTATE_NS = Nanos.seconds(2);

  /** A dropped rendition's trees stand this long, for its viewers to hear of it and move. */
  private static final long LINGER_NS = Nanos.seconds(5);

  /** Each rendition should have a seat to spare for so many viewers. */
  private static final int VIEWERS_A_SPARE_SEAT = 25;

  /** Viewers come and go among renditions, so each costs the source more joins and repairs. */
  private static final double MARGIN_A_VIEWER = 0.004;

  private static final double MOST_MARGIN = 0.1;

  /** Those who crowd the source need a helper that has no NAT, as one in so many has. */
  private static final int ONE_OPEN_IN = 6;

  private final Context context;
  private final SigningKey key;
  private final IntSupplier audience;
  private final Consumer<byte[]> spread;
  private final Lane first;
  private final List<Added> listed = new ArrayList<>();
  private final List<Added> running = new ArrayList<>();
  private final Uplink.Share margin;
  private RenditionList list;
  private byte @Nullable [] signed;
  private long statedNs = Nanos.LONG_AGO;
  private int added;

  public Lineup(
      Context context, SigningKey key, Lane first, IntSupplier audience, Consumer<byte[]> spread) {
    this.context = context;
    this.key = key;
    this.first = first;
    this.audience = audience;
    this.spread = spread;
    margin = context.uplink().newShare();
    list = RenditionList.ofFirst(first.forest().rates());
  }

  /** The number that the next one to be added must have. */
  public int nextNumber() {
    return added + 1;
  }

  public RenditionInput add(Lane lane, Publisher publisher, long bitsPerSecond) {
    Added one = new Added(lane, publisher, bitsPerSecond);
    listed.add(one);
    listed.sort(Comparator.comparingLong(it -> -it.bitsPerSecond));
    running.add(one);
    if (added++ == 0) {
      context.timers().every(TICK_NS, TICK_NS, this::tick);
    }
    restate();
    return one;
  }

  /** The first, and the listed ones by falling bitrate. */
  public List<Lane> lanes() {
    List<Lane> lanes = new ArrayList<>(List.of(first));
    listed.forEach(one -> lanes.add(one.lane));
    return lanes;
  }

  /** Those of the added renditions. */
  public List<Publisher> publishers() {
    return running.stream().map(one -> one.publisher).toList();
  }

  /** What it costs to send every rendition once. */
  public long cost() {
    return lanes().stream().mapToLong(Lane::cost).sum();
  }

  /** The list as it stands, or null if no rendition was ever added. */
  public byte @Nullable [] signedList() {
    return signed;
  }

  public Renditions status() {
    return new Renditions(list.describe(number -> true), 0, RenditionChoice.BEST, 0);
  }

  /** Those who wait for any rendition. */
  public Shortage shortage() {
    Shortage sum = Shortage.NONE;
    for (Lane lane : lanes()) {
      Shortage one = lane.forest().shortage();
      sum =
          new Shortage(
              sum.waiting() + one.waiting(),
              sum.walledIn() + one.walledIn(),
              sum.bitsPerSecond() + one.bitsPerSecond());
    }
    return sum;
  }

  /** Closes the added renditions. */
  public void close() {
    running.forEach(one -> one.lane.closer().run());
    running.clear();
    listed.clear();
    margin.close();
  }

  private void tick() {
    double share =
        listed.isEmpty() ? 0 : Math.min(MOST_MARGIN, MARGIN_A_VIEWER * audience.getAsInt());
    margin.set((long) (share * context.uplink().usable()), 0);
    Shares.divide(lanes(), true, margin.load());
    List<Listing> now = survey();
    boolean calls = now.stream().anyMatch(listing -> listing.call() > 0);
    if (context.nowNs() - statedNs >= RESTATE_NS && (calls || !now.equals(list.all()))) {
      restate();
    }
  }

  private void restate() {
    Shares.divide(lanes(), true, margin.load());
    list = new RenditionList(list.version() + 1, survey());
    statedNs = context.nowNs();
    context.trace(() -> "lists " + list.all());
    byte[] bytes = list.sign(context.epoch(), key);
    signed = bytes;
    spread.accept(bytes);
  }

  private List<Listing> survey() {
    List<Listing> all = new ArrayList<>();
    Rates rates = first.forest().rates();
    all.add(
        new Listing(
            0,
            rates.ofContent(context.layout()),
            rates,
            seats(first, false),
            chance(first.forest().shortage().waiting())));
    for (Added one : listed) {
      Lane lane = one.lane;
      boolean isLowest = all.size() == listed.size();
      all.add(
          new Listing(
              lane.number(),
              one.bitsPerSecond,
              lane.forest().rates(),
              seats(lane, isLowest),
              call(lane, isLowest)));
    }
    return all;
  }

  /** Less some for orphans, and rounded down to a power of two, so that the list seldom changes. */
  private int seats(Lane lane, boolean isLowest) {
    int kept = isLowest ? 0 : audience.getAsInt() / VIEWERS_A_SPARE_SEAT;
    int seats = Math.max(0, lane.prospects().seats() - kept);
    return Integer.highestOneBit(Math.min(Listing.MAX_SEATS, seats));
  }

  private int call(Lane lane, boolean isLowest) {
    int wanted = isLowest ? 1 + audience.getAsInt() / VIEWERS_A_SPARE_SEAT : 1;
    long load = lane.prospects().share().load();
    boolean crowdsSource =
        isLowest && load > 2 * lane.cost() && 5 * load > context.uplink().usable();
    return chance(Math.max(crowdsSource ? ONE_OPEN_IN : 0, wanted - lane.prospects().seats()));
  }

  /** Such that about so many of the audience are drawn. */
  private int chance(int wanted) {
    int viewers = Math.max(1, audience.getAsInt());
    return Math.min(Listing.CERTAIN, (Listing.CERTAIN * wanted + viewers - 1) / viewers);
  }

  private final class Added implements RenditionInput {
    final Lane lane;
    final Publisher publisher;
    final long bitsPerSecond;

    Added(Lane lane, Publisher publisher, long bitsPerSecond) {
      this.lane = lane;
      this.publisher = publisher;
      this.bitsPerSecond = bitsPerSecond;
    }

    @Override
    public void publish(byte[] bytes, int offset, int length) {
      if (listed.contains(this)) {
        publisher.publish(bytes, offset, length);
      }
    }

    @Override
    public void markStart(byte[] preamble, long moment) {
      if (listed.contains(this)) {
        publisher.markStart(preamble, (int) moment);
      }
    }

    @Override
    public void drop() {
      if (listed.remove(this)) {
        lane.prospects().share().keep(0);
        restate();
        context.timers().after(LINGER_NS, this::close);
      }
    }

    private void close() {
      if (running.remove(this)) {
        lane.close();
      }
    }
  }
}
