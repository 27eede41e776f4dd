package org.coppice.launcher.channels;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.launcher.Browser;
import org.coppice.launcher.Coppice;
import org.coppice.launcher.Coppice.Run;
import org.coppice.launcher.Packets;
import org.coppice.launcher.TakesLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Four directory relays, a source that moves, and its viewers, as separate processes. */
class DirectoryIT {
  private static final String TITLE = "<b>Caf\u00e9</b> \u001b[31m night";
  private static final String SHOWN = TITLE.replace('\u001b', '\ufffd');

  @RegisterExtension final Coppice coppice = new Coppice();

  private long lapNs = System.nanoTime();

  private record Relay(Run run, String address) {}

  private Relay relay(Object... arguments) throws IOException {
    Run run = coppice.node(Stream.concat(Stream.of("relay"), Arrays.stream(arguments)).toArray());
    return new Relay(run, "127.0.0.1:" + run.awaitLog("UDP port (\\d+)"));
  }

  /** Its port is not known before it runs, so it names itself in its config file afterwards. */
  private Relay first() throws IOException {
    Path config = Files.writeString(coppice.file("first.toml"), "");
    Relay first = relay("--config", config, "--web", "127.0.0.1:0");
    Files.writeString(config, "directory = ['" + first.address + "']\n");
    first.run.awaitLog("Serving the directory");
    return first;
  }

  private Run source(Relay one, Relay other) throws IOException {
    return coppice.node(
        "source",
        "-",
        "--latency",
        "10s",
        "--key",
        "channel.key",
        "--title",
        TITLE,
        "--public",
        "--directory",
        one.address,
        "--directory",
        other.address);
  }

  private List<JsonObject> channels(Relay at) throws Exception {
    Run command = coppice.start("channels", at.address, "--json");
    assertThat(command.exit()).as(coppice::logs).isZero();
    return command
        .stdout()
        .lines()
        .map(line -> JsonParser.parseString(line).getAsJsonObject())
        .toList();
  }

  private static void awaitSource(Run viewer, Run source) throws IOException {
    String id = source.status().get("id").getAsString();
    viewer.awaitChannel(
        "a parent that is the source", it -> it.get("parents").toString().contains(id));
    long before = delivered(viewer.channel());
    viewer.awaitChannel("more blocks", channel -> delivered(channel) > before);
  }

  private static long delivered(JsonObject channel) {
    return channel.getAsJsonObject("blocks").get("delivered").getAsLong();
  }

  /** The times depend on the machine, so they are shown and not judged. */
  private void lap(String event) {
    System.out.printf("%5.1f s later: %s%n", (System.nanoTime() - lapNs) / 1e9, event);
    lapNs = System.nanoTime();
  }

  private Run viewer(String link) throws IOException {
    return coppice.node("play", link, "--headless", "--upload", "0", "--wait", "2m");
  }

  @Test
  @TakesLong
  void theOldLinkFollowsAMovedSourceThoughARelayDies() throws Exception {
    Relay first = first();
    Relay second = relay("--directory", first.address);
    relay("--directory", first.address);
    Relay fourth = relay("--directory", second.address);
    Run source = source(first, second);
    String link = source.link();
    lap("the source has printed its link");
    JsonObject listed = coppice.await("the listing", () -> channels(fourth).get(0));
    lap("coppice channels lists it at another relay");
    assertThat(listed.get("title").getAsString()).isEqualTo(SHOWN);
    assertThat(listed.get("link").getAsString())
        .isEqualTo(link.split("=", -1)[0] + "=" + fourth.address);
    Packets firstInput = new Packets(source);
    Run running = viewer(link);
    awaitSource(running, source);

    source.kill();
    firstInput.end();
    first.run.kill();
    Run moved = source(first, second);
    Packets input = new Packets(moved);
    assertThat(moved.link()).isNotEqualTo(link);
    lap("a relay is dead, and the source is back on another port");
    awaitSource(running, moved);
    lap("the running viewer gets its blocks");
    Run late = viewer(link);
    late.url();
    lap("a new viewer has started with the old link");
    awaitSource(late, moved);
    lap("it gets the blocks");

    input.end();
    assertThat(moved.exit()).isZero();
    lap("the source has ended");
    coppice.await("the channel to leave the list", () -> channels(fourth).isEmpty());
    lap("coppice channels no longer lists it");
    assertThat(coppice.logs()).doesNotContain("ERROR", "Exception");
  }

  @Test
  @TakesLong
  void thePageListsAndSearchesAndFollowsALinkWhoseAddressIsDead() throws Exception {
    try (Browser browser = new Browser(coppice);
        DatagramSocket silent = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"))) {
      Relay relay = first();
      String link = source(relay, relay).link();
      URI page = URI.create(relay.run.awaitLog("Web port: (\\S+)"));
      browser.open(page);
      browser.await("the title", "$('#listed bdi')?.textContent === " + new Gson().toJson(SHOWN));
      assertThat(browser.eval("$('#listed b')").isJsonNull()).isTrue();
      browser.type("#search", "cafe x");
      browser.await("no match", "$('#listed-note').textContent === 'No title matches.'");

      String dead = link.replaceFirst(":\\d+\\?", ":" + silent.getLocalPort() + "?");
      browser.open(URI.create(page + "index.html#" + dead));
      browser.await("the source", "$('#title').textContent.includes('night')");

      Files.writeString(
          coppice.file("first.toml"), "hide = ['" + link + "']\n", StandardOpenOption.APPEND);
      coppice.await("the channel to be hidden", () -> channels(relay).isEmpty());
    }
  }

  @Test
  void wrongUsageNamesTheWayOut() throws Exception {
    Run alone = coppice.start("source", "test", "--public");
    Run both =
        coppice.start("source", "test", "--public", "--private", "--directory", "127.0.0.1:9");

    assertThat(List.of(alone.exit(), both.exit())).containsOnly(2);
    assertThat(alone.stderr()).contains("name one with --directory");
    assertThat(both.stderr()).contains("a private channel cannot be listed");
  }
}
