package org.coppice.node.web;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coppice.node.http.Response;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.time.Nanos;

/** Serves public channels as HLS. A channel is read and cut only while a viewer has a seat. */
final class PublicHls {
  static final String PLAYLIST = "live.m3u8";
  private static final Pattern PATH =
      Pattern.compile("/([a-z2-7]+)/(?:([0-9])/)?(live\\.m3u8|[\\w-]+\\.ts)");

  /** Each holds about half a minute of its stream in memory. */
  private static final int MAX_FEEDS = 8;

  private static final int MAX_QUEUED_DELIVERIES = 4096;
  private static final int MIN_SEAT_SECONDS = 10;

  private final Map<String, HlsFeed> feeds = new HashMap<>();

  /** Those who were given a channel's only rendition, and would not understand a list instead. */
  private final Set<Seats.Holder> withoutChoice = new HashSet<>();

  private final Seats seats = new Seats();
  private final Semaphore queueRoom = new Semaphore(MAX_QUEUED_DELIVERIES);
  private final Consumer<Consumer<Node>> onNode;
  private final Executor thread;
  private final WebCounts counts;
  private Survey survey = Survey.NONE;
  private long reserved;

  PublicHls(Consumer<Consumer<Node>> onNode, Executor thread, WebCounts counts) {
    this.onNode = onNode;
    this.thread = thread;
    this.counts = counts;
  }

  /** Empty if the path is not one of HLS. */
  Optional<CompletableFuture<WebResponse>> answer(Ask ask, long nowNs) {
    Matcher path = PATH.matcher(ask.path());
    if (!path.matches()) {
      return Optional.empty();
    }
    boolean namesRendition = path.group(2) != null;
    String name = Variant.name(path.group(1), namesRendition ? Integer.parseInt(path.group(2)) : 0);
    Seats.Holder holder =
        new Seats.Holder(name, ask.client().subscriber(), ask.header("user-agent").hashCode());
    boolean isPlaylist = path.group(3).equals(PLAYLIST);
    List<Variant> variants = survey.find(path.group(1)).map(Variant::of).orElse(List.of());
    if (isPlaylist && !namesRendition && variants.size() > 1 && !withoutChoice.contains(holder)) {
      return Optional.of(completedFuture(Variant.choice(variants)));
    }
    CompletableFuture<WebResponse> answer =
        isPlaylist
            ? playlist(holder, nowNs)
            : completedFuture(segment(holder, path.group(3), ask.isHead(), nowNs));
    if (!namesRendition && seats.has(holder)) {
      withoutChoice.add(holder);
    }
    publishSeats();
    return Optional.of(answer);
  }

  private CompletableFuture<WebResponse> playlist(Seats.Holder holder, long nowNs) {
    HlsFeed feed = feeds.get(holder.channel());
    if (feed != null) {
      return seats
          .admit(holder, nowNs + seatNs(feed))
          .map(why -> completedFuture(WebResponse.unavailable(why)))
          .orElseGet(() -> feed.playlist(nowNs));
    }
    Variant variant = survey.variant(holder.channel()).orElse(null);
    if (variant == null) {
      return completedFuture(notFound("no public channel here has this key and rendition"));
    }
    if (variant.listing().status().state() == ChannelState.ENDED) {
      return completedFuture(WebResponse.unavailable("The broadcast has ended."));
    }
    Optional<String> refusal =
        feeds.size() >= MAX_FEEDS
            ? Optional.of("This node serves " + MAX_FEEDS + " other streams as HLS already.")
            : seats.admit(holder, nowNs + Nanos.seconds(MIN_SEAT_SECONDS));
    return refusal
        .map(why -> completedFuture(WebResponse.unavailable(why)))
        .orElseGet(() -> open(variant).playlist(nowNs));
  }

  private WebResponse segment(Seats.Holder holder, String file, boolean isHead, long nowNs) {
    HlsFeed feed = feeds.get(holder.channel());
    long number = feed == null ? -1 : feed.numberOf(file);
    WebResponse segment = feed == null ? null : feed.segment(number).orElse(null);
    if (feed == null || segment == null) {
      return notFound("no such segment");
    }
    Optional<String> refusal = seats.admit(holder, nowNs + seatNs(feed));
    if (refusal.isEmpty() && !isHead) {
      refusal = seats.charge(holder, feed.segments());
      if (refusal.isEmpty() && feed.isLast(number)) {
        seats.onFinished(holder);
      }
    }
    return refusal.map(WebResponse::unavailable).orElse(segment);
  }

  private static WebResponse notFound(String what) {
    return WebResponse.plain(Response.text(404, what).forAnySite());
  }

  /** A player asks for the playlist once in a target duration. */
  private static long seatNs(HlsFeed feed) {
    return Nanos.seconds(Math.max(MIN_SEAT_SECONDS, 3 * feed.targetSeconds()));
  }

  private HlsFeed open(Variant variant) {
    Channel channel = variant.listing().offer().channel();
    HlsFeed feed =
        new HlsFeed(
            channel, variant.rendition(), Long.toString(System.currentTimeMillis(), 36) + "-");
    feeds.put(variant.name(), feed);
    onNode.accept(node -> channel.tap(feed.rendition(), delivery -> handOver(delivery, feed)));
    return feed;
  }

  /** Runs on the node's thread, which never waits for this one. */
  private void handOver(Delivery delivery, HlsFeed feed) {
    if (queueRoom.tryAcquire()) {
      thread.execute(
          () -> {
            queueRoom.release();
            feed.onDelivery(delivery);
          });
    }
  }

  void onSurvey(Survey latest, long nowNs) {
    survey = latest;
    Map<String, Long> rates = new HashMap<>();
    latest.variants().forEach(one -> rates.put(one.name(), one.bitsPerSecond()));
    seats.onRates(rates);
    seats.onRoom(latest.spareUpload(), latest.peersWait(), nowNs);
    withoutChoice.removeIf(holder -> !seats.has(holder));
    Set<String> watched = seats.watched();
    Map.copyOf(feeds).forEach((key, feed) -> review(key, feed, watched.contains(key), nowNs));
    publishSeats();
  }

  private void review(String key, HlsFeed feed, boolean isWatched, long nowNs) {
    Survey.Listing listing = survey.variant(key).map(Variant::listing).orElse(null);
    boolean isOver = listing == null || listing.status().state() == ChannelState.ENDED;
    boolean isRejoined = listing != null && !listing.offer().channel().equals(feed.channel());
    if (!isWatched || isRejoined || (feed.hasEnded() && !isOver)) {
      feeds.remove(key);
      feed.turnAway(WebResponse.unavailable("This node has no upload left for HLS."));
      onNode.accept(node -> feed.channel().tap(feed.rendition(), null));
    } else if (isOver) {
      feed.end();
    } else if (feed.keepsWaiting(nowNs)) {
      seats.hold(key, nowNs + seatNs(feed));
    }
  }

  private void publishSeats() {
    counts.setHlsViewers(seats.viewers());
    long wanted = seats.reserved();
    if (wanted != reserved) {
      reserved = wanted;
      onNode.accept(node -> node.spareUpload().reserve(wanted));
    }
  }
}
