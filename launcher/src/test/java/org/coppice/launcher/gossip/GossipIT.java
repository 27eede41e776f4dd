package org.coppice.launcher.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.coppice.launcher.Coppice;
import org.coppice.launcher.Coppice.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class GossipIT {
  private static final String TITLE = "<b>Zweite Hälfte</b>";
  private static final String LINE = "こんにちは".repeat(100);

  @RegisterExtension final Coppice coppice = new Coppice();

  @Test
  void aTitleAndAViewersLineReachEveryPlayerOfAPrivateChannel() throws Exception {
    Run source = coppice.node("source", "-", "--chat", "--private");
    List<Run> players = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      players.add(coppice.node("play", source.link(), "--headless", "--wait", "2m"));
    }
    for (Run player : players) {
      player.awaitChannel("an audience of 3", it -> it.get("audience").getAsInt() == 3);
    }

    assertThat(ChatIT.post(source, "/control/title", TITLE)).isEqualTo(200);
    assertThat(ChatIT.post(players.get(0), "/chat", LINE)).isEqualTo(200);

    for (Run player : players) {
      player.awaitChannel("the title", it -> it.get("title").getAsString().equals(TITLE));
      coppice.await("the line", () -> !chat(player).isEmpty());
      assertThat(chat(player))
          .extracting(line -> line.getAsJsonObject().get("text").getAsString())
          .containsExactly(LINE);
    }
  }

  private static JsonArray chat(Run player) throws IOException {
    String body = player.get("/chat").body();
    return JsonParser.parseString(body).getAsJsonObject().getAsJsonArray("lines");
  }
}
