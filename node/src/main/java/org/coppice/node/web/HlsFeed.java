package org.coppice.node.web;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coppice.media.hls.Playlist;
import org.coppice.media.hls.Segment;
import org.coppice.media.hls.Segmenter;
import org.coppice.node.http.Response;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.time.Nanos;

/** One broadcast as HLS, from when a viewer first asks for it. */
final class HlsFeed {
  /** The longest segment, after the longest wait for a keyframe. */
  private static final long MAX_WAIT_NS = Nanos.seconds(26);

  private record Waiter(CompletableFuture<WebResponse> answer, long askedNs) {}

  private final Channel channel;
  private final int rendition;
  private final String prefix;
  private final Playlist playlist = new Playlist();
  private final Segmenter segmenter = new Segmenter(this::onSegment);

  /** Those who asked before the first segment was whole. Each holds a connection. */
  private final List<Waiter> waiters = new ArrayList<>();

  private long segments;
  private boolean hasEnded;

  /** The prefix keeps its segments' names apart from those of earlier feeds. */
  HlsFeed(Channel channel, int rendition, String prefix) {
    this.rendition = rendition;
    this.channel = channel;
    this.prefix = prefix;
  }

  Channel channel() {
    return channel;
  }

  int rendition() {
    return rendition;
  }

  void onDelivery(Delivery delivery) {
    if (hasEnded) {
      return;
    }
    byte[] preamble = delivery.preamble();
    if (delivery.afterGap() && preamble != null) {
      segmenter.restart();
      segmenter.push(preamble);
    }
    segmenter.push(delivery.bytes());
  }

  private void onSegment(Segment segment) {
    playlist.add(segment);
    segments++;
    answerWaiters();
  }

  void end() {
    if (!hasEnded) {
      hasEnded = true;
      segmenter.end();
      playlist.end();
      answerWaiters();
    }
  }

  boolean hasEnded() {
    return hasEnded;
  }

  /** How many it has cut so far. */
  long segments() {
    return segments;
  }

  int targetSeconds() {
    return playlist.targetSeconds();
  }

  /** Players give up on a playlist that lists nothing, so the answer may wait. */
  CompletableFuture<WebResponse> playlist(long nowNs) {
    if (playlist.isReady()) {
      return CompletableFuture.completedFuture(text());
    }
    waiters.removeIf(waiter -> waiter.answer.isDone());
    Waiter waiter = new Waiter(new CompletableFuture<>(), nowNs);
    waiters.add(waiter);
    return waiter.answer;
  }

  /** Returns whether any still wait. */
  boolean keepsWaiting(long nowNs) {
    for (Waiter waiter : waiters) {
      if (nowNs - waiter.askedNs > MAX_WAIT_NS) {
        waiter.answer.complete(WebResponse.unavailable("The broadcaster sends nothing just now."));
      }
    }
    waiters.removeIf(waiter -> waiter.answer.isDone());
    return !waiters.isEmpty();
  }

  /** Tells those who wait that the feed has been closed. */
  void turnAway(WebResponse why) {
    waiters.forEach(waiter -> waiter.answer.complete(why));
    waiters.clear();
  }

  /** The number in a segment's file name, or -1 if the name is not of this feed. */
  long numberOf(String file) {
    return file.matches(prefix + "[0-9]{1,18}\\.ts")
        ? Long.parseLong(file.substring(prefix.length(), file.indexOf('.')))
        : -1;
  }

  boolean isLast(long number) {
    return playlist.isLast(number);
  }

  Optional<WebResponse> segment(long number) {
    return playlist.segment(number).map(bytes -> forViewer("video/mp2t", bytes));
  }

  private void answerWaiters() {
    waiters.forEach(waiter -> waiter.answer.complete(text()));
    waiters.clear();
  }

  private WebResponse text() {
    byte[] text = playlist.text(prefix).getBytes(StandardCharsets.UTF_8);
    return forViewer("application/vnd.apple.mpegurl", text);
  }

  private static WebResponse forViewer(String type, byte[] bytes) {
    return new WebResponse(Response.of(200, type, bytes).forAnySite(), true);
  }
}
