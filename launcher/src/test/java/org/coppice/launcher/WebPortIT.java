package org.coppice.launcher;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.coppice.launcher.Coppice.Run;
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
}
