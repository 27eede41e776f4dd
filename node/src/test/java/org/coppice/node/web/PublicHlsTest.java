package org.coppice.node.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coppice.node.http.Response;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.RenditionInput;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;

/** A source's node that sends nowhere, and the playlists that its web port gives. */
class PublicHlsTest implements Host {
  private static final Address CLIENT = Address.ipv4(0xC0000201, 50_000);

  private final SigningKey key = new SigningKey(new byte[32]);
  private final Node node =
      new Node(new NodeConfig(20_000_000, Place.UNKNOWN, new byte[32]), this, 0);
  private final Broadcast broadcast =
      node.broadcast(
          new BroadcastConfig(key, Layout.DEFAULT, "", false, false, 4_000_000),
          new ChannelListener() {});
  private final WebCounts counts = new WebCounts();
  private final PublicHls hls =
      new PublicHls(command -> command.accept(node), Runnable::run, counts);

  @Test
  void renditionsAreListedAsVariantsUntilTheyAreDropped() {
    RenditionInput low = broadcast.addRendition(500_000);
    broadcast.addRendition(2_000_000);
    survey();
    assertThat(text(get("live.m3u8", "one")).lines())
        .hasSize(7)
        .containsSubsequence(
            "#EXTM3U",
            "0/live.m3u8",
            "#EXT-X-STREAM-INF:BANDWIDTH=2400000",
            "2/live.m3u8",
            "#EXT-X-STREAM-INF:BANDWIDTH=600000",
            "1/live.m3u8");
    assertThat(counts.hlsViewers()).isZero();
    assertThat(get("3/live.m3u8", "one").join().response().status()).isEqualTo(404);
    assertThat(get("2/live.m3u8", "one")).as("waits for the first segment").isNotDone();
    assertThat(counts.hlsViewers()).isOne();

    low.drop();
    survey();
    assertThat(text(get("live.m3u8", "two"))).contains("2/live.m3u8").doesNotContain("1/live.m3u8");
  }

  @Test
  void aPlayerThatCameBeforeTheRenditionsKeepsItsKindOfPlaylist() {
    survey();
    assertThat(get("live.m3u8", "early")).isNotDone();
    broadcast.addRendition(500_000);
    survey();

    assertThat(get("live.m3u8", "early")).isNotDone();
    assertThat(text(get("live.m3u8", "late"))).contains("1/live.m3u8");
  }

  private void survey() {
    node.poll(0);
    hls.onSurvey(Survey.of(node, List.of(new Survey.Offer(broadcast, null))), 0);
  }

  private CompletableFuture<WebResponse> get(String file, String player) {
    String path = "/" + key.channelKey() + "/" + file;
    Ask ask =
        new Ask(path, false, new DefaultHttpHeaders().add("user-agent", player), CLIENT, CLIENT);
    return hls.answer(ask, 0).orElseThrow();
  }

  private static String text(CompletableFuture<WebResponse> answer) {
    assertThat(answer).isDone();
    Response.Whole body = (Response.Whole) answer.join().response().body();
    return new String(body.bytes(), StandardCharsets.UTF_8);
  }

  @Override
  public void send(Address to, byte[] datagram) {}

  @Override
  public Place locate(Address address) {
    return Place.UNKNOWN;
  }

  @Override
  public boolean isOwn(Address address) {
    return false;
  }
}
