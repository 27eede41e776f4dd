package org.coppice.launcher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.coppice.launcher.Coppice;
import org.coppice.launcher.Coppice.Run;
import org.coppice.launcher.Packets;
import org.coppice.node.keys.KeyFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Sources, relays and players as separate processes. */
class RelayIT {
  @RegisterExtension final Coppice coppice = new Coppice();

  /** The long deadline keeps a stalled test machine from counting as loss. */
  private Run source(Object... more) throws IOException {
    List<Object> words = new ArrayList<>(List.of("source", "-", "--latency", "10s"));
    words.addAll(List.of(more));
    return coppice.node(words.toArray());
  }

  private Run joinedPlayer(String link, String upload) throws IOException {
    Run player = coppice.node("play", link, "--output", "-", "--upload", upload, "--wait", "2m");
    player.awaitChannel("nine parents", channel -> parents(channel).size() == 9);
    return player;
  }

  private static List<String> parents(JsonObject channel) {
    return channel.getAsJsonArray("parents").asList().stream()
        .map(edge -> edge.getAsJsonObject().get("id").getAsString())
        .toList();
  }

  private static int children(JsonObject channel) {
    return channel.getAsJsonArray("children").size();
  }

  private static long delivered(JsonObject channel) {
    return channel.getAsJsonObject("blocks").get("delivered").getAsLong();
  }

  private static String id(Run node) throws IOException {
    return node.status().get("id").getAsString();
  }

  private static void awaitMoreBlocks(Run player) throws IOException {
    long before = delivered(player.channel());
    player.awaitChannel("more blocks", channel -> delivered(channel) > before + 10);
  }

  private void assertAllGet(Packets input, Run source, Run... players) throws Exception {
    byte[] sent = input.end();
    for (Run player : players) {
      assertThat(player.exit()).as(coppice::logs).isZero();
      assertThat(player.stdoutBytes()).as(coppice::logs).hasSameSizeAs(sent).isEqualTo(sent);
    }
    assertThat(source.exit()).isZero();
    assertThat(coppice.logs()).doesNotContain("ERROR", "Exception");
  }

  @Test
  void playersGetEveryByteThoughOneRelayIsKilledAndAnotherStopped() throws Exception {
    Run source = source("--upload", "4M");
    Run doomed = coppice.node("relay", source.link(), "--country", "ch", "--asn", "AS559");
    Run retiring = coppice.node("relay", source.link());
    doomed.awaitChannel("nine parents", channel -> parents(channel).size() == 9);
    retiring.awaitChannel("nine parents", channel -> parents(channel).size() == 9);
    Run[] players = {joinedPlayer(source.link(), "0"), joinedPlayer(source.link(), "8M")};
    assertThat(doomed.get("/healthz").status()).isEqualTo(503);

    Packets input = new Packets(source);
    doomed.awaitChannel("children", channel -> children(channel) > 0 && delivered(channel) > 0);
    assertRoutes(doomed, source.link());
    String doomedId = id(doomed);
    doomed.kill();
    for (Run player : players) {
      player.awaitChannel(
          "new parents",
          channel -> parents(channel).size() == 9 && !parents(channel).contains(doomedId));
    }

    retiring.awaitChannel("children", channel -> children(channel) > 0);
    String retiringId = id(retiring);
    assertThat(retiring.terminate()).isZero();
    for (Run player : players) {
      assertThat(parents(player.channel())).doesNotContain(retiringId);
      awaitMoreBlocks(player);
    }
    assertAllGet(input, source, players);
    assertThat(retiring.stdout()).isEmpty();
  }

  private void assertRoutes(Run relay, String link) throws IOException {
    coppice.await("health", () -> relay.get("/healthz").status() == 200);
    JsonObject status = relay.status();
    assertThat(status.toString()).contains("\"role\":\"relay\",\"country\":\"CH\",\"asn\":559");
    JsonObject channel = relay.awaitChannel("a color", now -> !now.get("color").isJsonNull());
    String key = channel.get("key").getAsString();
    assertThat(link).startsWith("coppice://" + key + "@");
    assertThat(channel.get("audience").getAsJsonPrimitive().isNumber()).isTrue();
    assertThat(channel.getAsJsonObject("blocks").keySet()).containsExactly("delivered", "lost");
    assertThat(channel.getAsJsonObject("recovered").keySet())
        .containsExactly("fec", "parent", "gossip");
    assertThat(channel.getAsJsonArray("parents"))
        .isNotEmpty()
        .allSatisfy(
            edge ->
                assertThat(edge.toString())
                    .matches(
                        "\\{\"tree\":[0-8],\"id\":\"\\p{XDigit}{32}\",\"address\":\"127.0.0.1:\\d+\".*"));
    assertThat(relay.get("/metrics").body())
        .contains("# TYPE coppice_sent_bytes_total counter", "coppice_internal_errors_total 0.0")
        .containsPattern("coppice_blocks_delivered_total\\{channel=\"" + key + "\"} [1-9]");
  }

  @Test
  void aSourceReachesItsViewersThroughAMirror() throws Exception {
    String key;
    try (KeyFile file = KeyFile.open(coppice.file("channel.key"))) {
      key = file.key().channelKey().toString();
    }
    Run mirror = coppice.node("relay", "--mirror-for", key);
    String address = "localhost:" + mirror.awaitLog("UDP port (\\d+)");
    Run source = source("--key", "channel.key", "--mirror", address, "--advertise", "127.0.0.1");
    assertThat(source.link()).contains(address);
    source.awaitLog("(The port seems open)");
    Run player = joinedPlayer("coppice://" + key + "@" + address, "0");
    Packets input = new Packets(source);
    awaitMoreBlocks(player);
    assertThat(parents(player.channel())).containsOnly(id(mirror));
    assertThat(mirror.status().get("role").getAsString()).isEqualTo("relay");
    assertAllGet(input, source, player);
  }

  @Test
  void aConfigIsReloadedWithoutDroppingWhatIsUnchangedAndTheQuotaOutlivesARestart()
      throws Exception {
    Run kept = source();
    Run other = source();
    Packets input = new Packets(kept);
    Path config = coppice.file("relay.toml");
    String one = "channels = ['" + kept.link() + "']\n";
    Files.writeString(config, one);
    Run relay = coppice.node("relay", "--config", config);
    long before = delivered(relay.awaitChannel("blocks", channel -> delivered(channel) > 5));

    Files.writeString(config, "upload = '9M'\n" + one.replace("]", ", '" + other.link() + "']"));
    coppice.await("two channels", () -> channels(relay).size() == 2);
    Files.writeString(config, "upload = '9M'\nchannels = 7350 x");
    relay.awaitLog("relay.toml, line 2: .* last good settings stay");
    assertThat(channels(relay)).hasSize(2);
    assertThat(relay.status().getAsJsonObject("upload").get("limit").getAsLong())
        .isEqualTo(9_000_000);
    Files.writeString(config, one);
    coppice.await("one channel", () -> channels(relay).size() == 1);
    assertThat(delivered(relay.channel())).isGreaterThan(before);
    assertThat(relay.stderr().lines().filter(line -> line.contains("joining through"))).hasSize(2);

    Files.writeString(config, one + "quota = '1kB'");
    relay.awaitLog("quota of 1 kB is spent");
    coppice.await("rest", () -> channels(relay).isEmpty());
    relay.kill();
    Run restarted = coppice.node("relay", "--config", config);
    restarted.awaitLog("quota of 1 kB is spent");
    assertThat(channels(restarted)).isEmpty();
    Files.writeString(config, one + "quota = '1TB'");
    restarted.awaitChannel("blocks", channel -> delivered(channel) > 0);
    input.end();
  }

  private static List<JsonElement> channels(Run node) throws IOException {
    return node.status().getAsJsonArray("channels").asList();
  }
}
