package org.coppice.launcher;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import org.coppice.launcher.Coppice.Run;
import org.coppice.media.ts.TsScanner;
import org.coppice.node.keys.KeyFile;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The web port of real processes, as the public sees it. */
class WebPortIT {
  private static final String FREE_PORT = "127.0.0.1:0";

  @RegisterExtension final Coppice coppice = new Coppice();

  private record Reply(int status, String head, String body) {}

  private static Socket connect(Run node) throws IOException {
    int port = URI.create(node.awaitLog("Web port: (\\S+/)")).getPort();
    Socket socket = new Socket("127.0.0.1", port);
    socket.setSoTimeout(90_000);
    return socket;
  }

  private static Reply send(Run node, String request) throws IOException {
    try (Socket socket = connect(node)) {
      socket.getOutputStream().write(request.getBytes(ISO_8859_1));
      String[] parts =
          new String(socket.getInputStream().readAllBytes(), ISO_8859_1).split("\r\n\r\n", 2);
      return new Reply(Integer.parseInt(parts[0].split(" ")[1]), parts[0], parts[1]);
    }
  }

  private static Reply get(Run node, String path) throws IOException {
    return get(node, path, "a player");
  }

  private static Reply get(Run node, String path, String agent) throws IOException {
    String form = "GET %s HTTP/1.1\r\nHost: tv.example:80\r\nUser-Agent: %s\r\nConnection: close";
    return send(node, form.formatted(path, agent) + "\r\n\r\n");
  }

  private static JsonArray channels(Run node) throws IOException {
    return JsonParser.parseString(get(node, "/channels.json").body()).getAsJsonArray();
  }

  private static double metric(Run node, String name) throws IOException {
    return Pattern.compile("(?m)^" + Pattern.quote(name) + " (\\S+)")
        .matcher(node.get("/metrics").body())
        .results()
        .mapToDouble(match -> Double.parseDouble(match.group(1)))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void aPrivateChannelShowsNothingThereAndJunkCostsItsViewerNothing() throws Exception {
    Run source =
        coppice.node(
            "source", "-", "--private", "--title", "Hush", "--latency", "10s", "--web", FREE_PORT);
    String link = source.link();
    String secret = link.substring(link.lastIndexOf('/') + 1);
    String webLink = source.awaitLog("Web port: (\\S+/)") + "#" + link;
    assertThat(source.stdout().lines()).containsExactly(link, webLink);
    Run player = coppice.node("play", webLink, "--output", "-", "--wait", "2m");
    player.awaitChannel("parents", channel -> channel.getAsJsonArray("parents").size() == 9);
    Packets input = new Packets(source);

    assertThat(channels(source)).isEmpty();
    assertThat(source.get("/web-link.svg").body()).startsWith("<svg");
    for (String path : List.of("web-link.svg", "dashboard.json")) {
      HttpRequest proxied =
          HttpRequest.newBuilder(source.url().resolve(path)).header("Via", "1.1 proxy").build();
      assertThat(HttpClient.newHttpClient().send(proxied, BodyHandlers.ofString()).body())
          .doesNotContain("<svg", secret);
    }
    for (String path :
        List.of(
            "/status",
            "/metrics",
            "/healthz",
            "/dashboard.json",
            "/web-link.svg",
            "/assets/dashboard.js",
            "/../node/dashboard/index.html",
            "/" + ChannelLink.parse(link).key() + "/live.m3u8")) {
      assertThat(get(source, path).status()).as(path).isEqualTo(404);
    }
    assertThat(send(source, "POST /control/title HTTP/1.1\r\n\r\n").status()).isEqualTo(405);
    assertThat(send(source, "GET / HTTP/1.1\r\nContent-Length: 9\r\n\r\n").status()).isEqualTo(413);
    assertThat(send(source, "junk\r\n\r\n").status()).isEqualTo(400);

    List<Socket> pests = new ArrayList<>();
    try {
      Random random = new Random(1);
      for (int i = 0; i < 200; i++) {
        byte[] junk = new byte[3000];
        random.nextBytes(junk);
        pests.add(connect(source));
        pests.get(i).getOutputStream().write(i % 2 == 0 ? junk : "GET / HT".getBytes(ISO_8859_1));
      }
      coppice.await("an answer among them", () -> channels(source).isEmpty());
      assertThat(metric(source, "coppice_web_connections")).isLessThanOrEqualTo(32);
      assertThat(metric(source, "coppice_web_dropped_connections_total{reason=\"crowded\"}"))
          .isGreaterThanOrEqualTo(100 - 32);
      player.awaitChannel("the stream", channel -> channel.get("bytes").getAsLong() > 0);
    } finally {
      for (Socket pest : pests) {
        pest.close();
      }
    }
    byte[] sent = input.end();
    assertThat(player.exit()).isZero();
    assertThat(player.stdoutBytes()).isEqualTo(sent);
    assertThat(source.stderr()).doesNotContain(secret, "Exception");
  }

  @Test
  void aSourceAndItsMirrorServeHlsToAsManyAsTheirUploadFeeds() throws Exception {
    ChannelKey key;
    try (KeyFile file = KeyFile.open(coppice.file("key"))) {
      key = file.key().channelKey();
    }
    Run mirror = coppice.node("relay", "--mirror-for", key, "--upload", "6M", "--web", FREE_PORT);
    String udp = mirror.awaitLog("UDP port (\\d+)");
    Run source =
        coppice.node(
            "source",
            "test",
            "--key",
            "key",
            "--title",
            "<b>",
            "--mirror",
            "127.0.0.1:" + udp,
            "--web",
            FREE_PORT);
    mirror.awaitChannel("the stream", channel -> channel.get("bitrate").getAsLong() > 0);

    JsonObject listed =
        coppice.await(
            "the title",
            () -> {
              JsonObject channel = channels(mirror).get(0).getAsJsonObject();
              return channel.get("title").getAsString().equals("<b>") ? channel : null;
            });
    assertThat(listed.get("link").getAsString())
        .isEqualTo("coppice://" + key + "@tv.example:" + udp);
    assertThat(channels(source).toString()).contains(source.link());

    String path = "/" + listed.get("hls").getAsString();
    for (Run node : List.of(source, mirror)) {
      Reply playlist = awaitFound(node, path);
      assertThat(playlist.head()).contains("access-control-allow-origin: *", "mpegurl");
      String name = playlist.body().lines().filter(line -> line.endsWith(".ts")).findFirst().get();
      byte[] segment = awaitFound(node, "/" + key + "/" + name).body().getBytes(ISO_8859_1);
      assertThat(new TsScanner().scan(segment)).anyMatch(TsScanner.Span::isKeyframe);
      assertThat(metric(node, "coppice_sent_bytes_total{kind=\"web\"}"))
          .isGreaterThan(segment.length);
    }
    List<Reply> replies = new ArrayList<>();
    for (int player = 0; player < 14; player++) {
      replies.add(get(mirror, path, "player " + player));
    }
    assertThat(replies)
        .anyMatch(reply -> reply.status() == 503 && reply.body().contains("no upload for another"));

    source.handle().destroy();
    List<String> last =
        coppice.await(
            "the end",
            () -> {
              List<String> lines = get(source, path).body().lines().toList();
              return lines.contains("#EXT-X-ENDLIST") ? lines : null;
            });
    assertThat(get(source, "/" + key + "/" + last.get(last.size() - 2)).status()).isEqualTo(200);
    assertThat(source.exit()).isZero();
    assertThat(source.stderr()).doesNotContain("cannot play");
  }

  private Reply awaitFound(Run node, String path) {
    return coppice.await(
        path,
        () -> {
          Reply reply = get(node, path);
          return reply.status() == 200 ? reply : null;
        });
  }

  @Test
  void theBroadcasterIsToldOfCodecsThatBrowsersCannotPlay() throws Exception {
    String command =
        "-v error -f lavfi -i testsrc=s=64x48 -f lavfi -i sine -t 2 -c:v mpeg2video -c:a mp2 old.ts";
    Object[] words = command.split(" ");
    assertThat(coppice.startWith(Tools.require("ffmpeg"), Map.of(), words).exit()).isZero();
    Run source = coppice.node("source", "old.ts", "--web", FREE_PORT);
    source.awaitLog("browsers cannot play the input's MPEG-2 video.*--bitrate");
    source.awaitLog("browsers cannot play the input's MP2");
  }
}
