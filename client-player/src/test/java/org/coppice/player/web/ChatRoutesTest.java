package org.coppice.player.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.coppice.node.http.Request;
import org.coppice.node.http.Response;
import org.coppice.overlay.api.ChatLine;
import org.coppice.player.session.ChatLog;
import org.coppice.player.session.Refusal;
import org.junit.jupiter.api.Test;

class ChatRoutesTest {
  private final List<String> said = new ArrayList<>();
  private final ChatLog log = new ChatLog();
  private final ChatRoutes routes =
      new ChatRoutes(
          log,
          (name, text) -> {
            said.add(name + ": " + text);
            return said.size() > 2 ? Optional.of(Refusal.TOO_SOON) : Optional.empty();
          },
          "Ana");

  @Test
  void aLineComesAsPlainTextOrAsJson() {
    assertThat(post("application/x-www-form-urlencoded", "{ça}")).isEqualTo(200);
    assertThat(post("application/json; charset=utf-8", "{\"name\":\"Bo\",\"text\":\"hi\"}"))
        .isEqualTo(200);
    assertThat(post("application/json", "{\"text\":\"again\"}")).isEqualTo(429);

    assertThat(said).containsExactly("Ana: {ça}", "Bo: hi", "Ana: again");
  }

  @Test
  void malformedJsonIsRefusedAndSendsNothing() {
    for (String body : List.of("", "{", "[]", "{\"text\":{}}", "[".repeat(16_000))) {
      assertThat(post("application/json", body)).isEqualTo(400);
    }
    assertThat(said).isEmpty();
  }

  @Test
  void aReaderAsksForWhatFollowsItsLastLine() {
    log.add(new ChatLine("0123456789", "Ana", "one", false));
    log.add(new ChatLine("abcdef0123", "Host", "two", true));

    Response.Whole body = (Response.Whole) read("1").body();

    assertThat(new String(body.bytes(), StandardCharsets.UTF_8))
        .isEqualToIgnoringWhitespace(
            """
            {"lines": [{"number": 2, "id": "", "sender": "abcdef0123", "tag": "broadcaster", "name": "Host",
                        "text": "two", "from_broadcaster": true}]}
            """);
    assertThat(read("-1").status()).isEqualTo(400);
  }

  private Response read(String after) {
    return routes.read(
        new Request(
            "GET",
            "/chat",
            Map.of("after", after),
            Map.of(),
            new byte[0],
            InetAddress.getLoopbackAddress()));
  }

  private int post(String type, String body) {
    byte[] bytes = body.getBytes(StandardCharsets.UTF_8);
    return routes
        .send(
            new Request(
                "POST",
                "/chat",
                Map.of(),
                Map.of("content-type", type),
                bytes,
                InetAddress.getLoopbackAddress()))
        .status();
  }
}
