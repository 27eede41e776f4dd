package org.coppice.player.web;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coppice.node.NodeRuntime;
import org.coppice.node.Threads;
import org.coppice.node.dashboard.PageAssets;
import org.coppice.node.http.BodyStream;
import org.coppice.node.http.Request;
import org.coppice.node.http.Response;
import org.coppice.node.http.Routes;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Renditions;
import org.coppice.overlay.time.Nanos;
import org.coppice.player.session.ChoiceWords;
import org.coppice.player.session.Session;
import org.coppice.player.session.View;
import org.jspecify.annotations.Nullable;

/** What {@code play --http} adds to a node's routes. */
public final class WatchRoutes {
  static final String TS_TYPE = "video/mp2t";

  /** A client is dropped when it is this far behind live, and at least so many bytes. */
  private static final int MAX_BEHIND_SECONDS = 8;

  private static final int MIN_QUEUE_BYTES = 2_000_000;
  private static final int MAX_QUEUE_BYTES = 32_000_000;
  private static final int DRAIN_SECONDS = 3;

  /** Each page costs a thread, and may cost an encoder. */
  private static final int MAX_PAGES = 8;

  /** The page asks every second, so within this it hears that the stream has ended. */
  private static final long PAGE_POLL_NS = Nanos.millis(1500);

  private final Session session;
  private final AtomicInteger pagesPlaying = new AtomicInteger();
  private final Set<BodyStream> openBodies = ConcurrentHashMap.newKeySet();
  private final @Nullable LocalHls hls;
  private volatile long pageSeenNs = System.nanoTime() - PAGE_POLL_NS;

  private WatchRoutes(Session session, @Nullable LocalHls hls) {
    this.session = session;
    this.hls = hls;
  }

  /** Serves a session in place of any earlier one. It costs nothing if the node serves no HTTP. */
  public static WatchRoutes serve(NodeRuntime node, Session session, String chatName) {
    if (node.httpUrl().isEmpty()) {
      return new WatchRoutes(session, null);
    }
    LocalHls hls = LocalHls.start(session.feed());
    WatchRoutes watch = new WatchRoutes(session, hls);
    ChatRoutes chat = new ChatRoutes(session.chat(), session::say, chatName);
    Routes routes = node.routes();
    PageAssets.mountWatchPage(routes, WatchRoutes.class, "main.js", "video.js");
    routes
        .get("/watch.json", request -> watch.page())
        .get("/live.mp4", request -> watch.remuxed("video/mp4", body -> new Mp4Client(body::write)))
        .get("/live.segments", watch::segments)
        .get(
            "/live.ts",
            request -> watch.stream(TS_TYPE, body -> TsClient.serve(session.feed(), body)))
        .get("/live.m3u8", request -> hls.playlist())
        .get("/hls/*", hls::segment)
        .post("/rendition", watch::choose)
        .get("/chat", chat::read)
        .post("/chat", chat::send);
    return watch;
  }

  private Response page() {
    pageSeenNs = System.nanoTime();
    View view = session.view();
    JsonObject json = new JsonObject();
    json.addProperty("phase", view.phase().name().toLowerCase(Locale.ROOT));
    json.addProperty("headline", view.phase().headline());
    json.addProperty("detail", view.detail());
    json.addProperty("title", view.title());
    json.addProperty("message", view.message());
    json.addProperty("audience", view.channel().audience().size());
    json.addProperty("chat", view.channel().hasChat());
    json.addProperty("chat_slow_seconds", view.channel().notices().chat().slowSeconds());
    json.addProperty("chat_wait_seconds", view.channel().notices().chat().waitSeconds());
    json.addProperty("sharing", view.sharing());
    JsonArray warnings = new JsonArray();
    view.warnings().forEach(warning -> warnings.add(warning.text()));
    json.add("warnings", warnings);
    addRenditions(json, view.channel().renditions());
    return Response.json(json);
  }

  private static void addRenditions(JsonObject json, Renditions renditions) {
    JsonArray all = new JsonArray();
    for (Rendition rendition : renditions.all()) {
      JsonObject one = new JsonObject();
      one.addProperty("number", rendition.number());
      one.addProperty("bitrate", rendition.bitsPerSecond());
      all.add(one);
    }
    json.add("renditions", all);
    json.addProperty("rendition", renditions.playing());
    json.addProperty("choice", ChoiceWords.of(renditions.choice()));
  }

  private Response choose(Request request) {
    Optional<RenditionChoice> choice =
        ChoiceWords.parse(new String(request.body(), StandardCharsets.UTF_8).strip());
    choice.ifPresent(session::choose);
    return choice.isPresent()
        ? Response.text(200, "chosen")
        : Response.text(400, "send " + ChoiceWords.FORMS);
  }

  private Response segments(Request request) {
    boolean transcodes = request.query().containsKey("transcode");
    return remuxed("application/octet-stream", body -> new PageClient(body::write, transcodes));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The clean-up cannot fail.
  private Response remuxed(String type, Function<BodyStream, RemuxClient> clients) {
    if (pagesPlaying.get() >= MAX_PAGES) {
      return Response.text(503, "at most " + MAX_PAGES + " pages can play at once");
    }
    return stream(
        type,
        body -> {
          pagesPlaying.incrementAndGet();
          Thread thread =
              Threads.start(
                  "mp4",
                  () -> {
                    try {
                      clients.apply(body).serve(session.feed());
                    } finally {
                      body.end();
                      pagesPlaying.decrementAndGet();
                    }
                  });
          body.closed().thenRun(thread::interrupt);
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The clean-up cannot fail.
  private Response stream(String type, Consumer<BodyStream> writer) {
    long behindBytes = session.view().channel().stream().bitsPerSecond() / 8 * MAX_BEHIND_SECONDS;
    int queueBytes = (int) Math.max(MIN_QUEUE_BYTES, Math.min(MAX_QUEUE_BYTES, behindBytes));
    return Response.stream(
        type,
        session.feed().keptBytes() + queueBytes,
        body -> {
          openBodies.add(body);
          body.closed().thenRun(() -> openBodies.remove(body));
          writer.accept(body);
        });
  }

  /** Call once the feed has ended. Completes when the clients have the rest, or have had time. */
  public CompletableFuture<Void> drained() {
    CompletableFuture<Void> bodies =
        CompletableFuture.allOf(
                openBodies.stream().map(BodyStream::closed).toArray(CompletableFuture<?>[]::new))
            .completeOnTimeout(null, DRAIN_SECONDS, TimeUnit.SECONDS);
    if (hls == null) {
      return bodies;
    }
    long lingerNs = System.nanoTime() - pageSeenNs < PAGE_POLL_NS ? PAGE_POLL_NS : 0;
    CompletableFuture<Boolean> pages =
        new CompletableFuture<Boolean>().completeOnTimeout(true, lingerNs, TimeUnit.NANOSECONDS);
    return CompletableFuture.allOf(bodies, pages, hls.drained());
  }
}
