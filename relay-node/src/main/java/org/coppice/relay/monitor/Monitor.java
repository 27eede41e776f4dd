package org.coppice.relay.monitor;

import static java.util.Objects.requireNonNull;

import com.google.gson.Gson;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.coppice.node.ChannelHandle;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeRuntime;
import org.coppice.node.dashboard.PageAssets;
import org.coppice.node.http.Request;
import org.coppice.node.http.Response;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.identity.ChannelLink;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The monitor program. */
public final class Monitor {
  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);
  private static final String PREVIEWS = "/previews/";

  private final List<ChannelLink> links;
  private final double rating;
  private final Map<String, FollowedChannel> watches = new LinkedHashMap<>();
  private final CountDownLatch stopped = new CountDownLatch(1);

  /**
   * @param rating the share of each channel's samples to get
   * @throws IllegalArgumentException with a message fit to show
   */
  public Monitor(List<ChannelLink> links, double rating) {
    if (!(rating > 0 && rating <= 1)) {
      throw new IllegalArgumentException("--rating must be above 0 and at most 1, such as 0.25");
    }
    this.links = List.copyOf(links);
    this.rating = rating;
    for (ChannelLink link : links) {
      FollowedChannel watch = new FollowedChannel(link.key(), rating, System::nanoTime);
      if (watches.put(link.key().toString(), watch) != null) {
        throw new IllegalArgumentException("two links name the channel " + link.key());
      }
    }
  }

  /** Follows the channels until {@link #stop}, or until nobody reads the output. */
  public void run(NodeOptions options, PrintStream out, boolean isTerminal)
      throws IOException, InterruptedException {
    try (NodeRuntime runtime = NodeRuntime.start(options)) {
      PageAssets.mount(runtime.routes(), Monitor.class);
      runtime
          .routes()
          .get("/monitor.json", request -> Response.json(new Gson().toJsonTree(readings())))
          .get(PREVIEWS + "*", this::preview)
          .get("/healthz", request -> health());
      runtime.httpUrl().ifPresent(url -> LOG.info("Wall of previews: {}", url));
      List<ChannelHandle<Channel>> channels = new ArrayList<>();
      for (ChannelLink link : links) {
        channels.add(
            runtime.monitor(link, rating, requireNonNull(watches.get(link.key().toString()))));
      }

      TerminalTable table = new TerminalTable(out, isTerminal);
      do {
        table.show(readings());
      } while (!out.checkError() && !stopped.await(1, TimeUnit.SECONDS));
      channels.stream()
          .map(channel -> channel.leave(Duration.ofSeconds(1)))
          .toList()
          .forEach(CompletableFuture::join);
    }
  }

  /** Any thread may call this. */
  public void stop() {
    stopped.countDown();
  }

  private List<Reading> readings() {
    return watches.values().stream().map(FollowedChannel::read).toList();
  }

  private Response preview(Request request) {
    FollowedChannel watch = watches.get(request.path().substring(PREVIEWS.length()));
    byte[] jpeg = watch == null ? null : watch.preview();
    return jpeg == null ? Response.text(404, "no preview") : Response.of(200, "image/jpeg", jpeg);
  }

  private Response health() {
    long down = readings().stream().filter(reading -> reading.health() != Health.LIVE).count();
    return down == 0
        ? Response.text(200, "ok")
        : Response.text(503, down + " of " + watches.size() + " channels not live");
  }
}
