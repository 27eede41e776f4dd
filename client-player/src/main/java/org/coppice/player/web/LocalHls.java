package org.coppice.player.web;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coppice.media.hls.Playlist;
import org.coppice.media.hls.Segment;
import org.coppice.media.hls.Segmenter;
import org.coppice.node.Threads;
import org.coppice.node.feed.Chunk;
import org.coppice.node.feed.Feed;
import org.coppice.node.feed.Tap;
import org.coppice.node.http.BodyStream;
import org.coppice.node.http.Request;
import org.coppice.node.http.Response;
import org.coppice.overlay.time.Nanos;

/** Serves a feed as HLS. */
final class LocalHls {
  private static final String PLAYLIST_TYPE = "application/vnd.apple.mpegurl";
  private static final Pattern SEGMENT_PATH = Pattern.compile("/hls/([0-9]{1,18})\\.ts");

  /** Guarded by this object's lock. */
  private final Playlist playlist = new Playlist();

  /** Clients that asked before the first segment was whole. The server bounds their number. */
  private final Set<BodyStream> early = ConcurrentHashMap.newKeySet();

  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final CompletableFuture<Void> lastFetched = new CompletableFuture<>();
  private volatile long askedNs = System.nanoTime() - Nanos.seconds(3600);

  private LocalHls() {}

  static LocalHls start(Feed feed) {
    LocalHls hls = new LocalHls();
    Tap tap = new Tap(feed);
    Threads.start("hls", () -> hls.cut(tap));
    return hls;
  }

  private void cut(Tap tap) {
    Segmenter segmenter = new Segmenter(this::add);
    try (tap) {
      for (Chunk chunk = tap.take(); chunk != null; chunk = tap.take()) {
        if (chunk.restarts()) {
          segmenter.restart();
        }
        segmenter.push(chunk.content());
      }
      segmenter.end();
      end();
    } finally {
      ended.complete(null);
    }
  }

  private synchronized void add(Segment segment) {
    playlist.add(segment);
    answerEarly();
  }

  private synchronized void end() {
    playlist.end();
    answerEarly();
  }

  private synchronized long targetSeconds() {
    return playlist.targetSeconds();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The clean-up cannot fail.
  synchronized Response playlist() {
    askedNs = System.nanoTime();
    if (playlist.isReady()) {
      return Response.of(200, PLAYLIST_TYPE, text());
    }
    return Response.stream(
        PLAYLIST_TYPE,
        Playlist.MAX_TEXT_BYTES,
        body -> {
          early.add(body);
          body.closed().thenRun(() -> early.remove(body));
          answerEarly();
        });
  }

  private synchronized void answerEarly() {
    for (BodyStream body : List.copyOf(early)) {
      if (playlist.isReady() && early.remove(body)) {
        body.write(text());
        body.end();
      }
    }
  }

  private byte[] text() {
    return playlist.text("hls/").getBytes(StandardCharsets.UTF_8);
  }

  synchronized Response segment(Request request) {
    Matcher path = SEGMENT_PATH.matcher(request.path());
    long number = path.matches() ? Long.parseLong(path.group(1)) : -1;
    if (playlist.isLast(number)) {
      lastFetched.complete(null);
    }
    return playlist
        .segment(number)
        .map(bytes -> Response.of(200, WatchRoutes.TS_TYPE, bytes))
        .orElseGet(() -> Response.text(404, "no such segment"));
  }

  /** Completes when the feed has ended, and clients, which play three segments behind, have it. */
  CompletableFuture<Void> drained() {
    return ended.thenCompose(
        done -> {
          long behindNs = Nanos.seconds(3 * targetSeconds());
          if (System.nanoTime() - askedNs > behindNs) {
            return ended;
          }
          // The pause lets that last answer leave, and other clients ask for it too.
          return lastFetched
              .thenRunAsync(
                  () -> {}, CompletableFuture.delayedExecutor(targetSeconds(), TimeUnit.SECONDS))
              .completeOnTimeout(null, behindNs, TimeUnit.NANOSECONDS);
        });
  }
}
