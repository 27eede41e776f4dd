package org.coppice.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.coppice.launcher.Coppice.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The page as a peer of a real source, in Chromium. */
class PublicPageIT {
  private static final String MARKUP = "<b>Hi</b> <img src=x> & \"so\"";
  private static final String QUOTED = new Gson().toJson(MARKUP);
  private static final String LEFT_ARROW = "\uE012";

  /** As a browser does whose buffer is full. */
  private static final String REFUSE_ONE_APPEND =
      """
      ((type, append) => void (type.appendBuffer = () => {
        type.appendBuffer = append;
        throw new DOMException('full', 'QuotaExceededError');
      }))(SourceBuffer.prototype, SourceBuffer.prototype.appendBuffer)""";

  @RegisterExtension final Coppice coppice = new Coppice();

  @Test
  void aPagePlaysAndChatsAndWaitsForTheNextBroadcast() throws Exception {
    try (Browser browser = new Browser(coppice)) {
      Path key = coppice.file("channel.key");
      Run source = broadcast(key, "127.0.0.1:0");
      browser.open(URI.create(webPort(source) + "#" + source.link()));
      awaitPlaying(browser);

      JsonObject status = browser.eval("coppice.status()").getAsJsonObject();
      JsonObject channel = status.getAsJsonArray("channels").get(0).getAsJsonObject();
      assertThat(status.keySet()).isEqualTo(source.status().keySet());
      assertThat(channel.keySet()).isEqualTo(source.channel().keySet());
      assertThat(uploadLimit(browser)).isEqualTo(9_300_000);

      browser.click("#unmute");
      assertThat(browser.eval("$('video').muted").getAsBoolean()).isFalse();
      browser.type("#text", MARKUP + "\n");
      browser.await("the chat line", "$('#lines li div')?.textContent === " + QUOTED);
      browser.await("the title", "$('#title').textContent === " + QUOTED);
      assertThat(browser.eval("$('main img, main b, h1 *')").isJsonNull()).isTrue();

      source.terminate();
      browser.await("the end", "$('#headline').textContent === 'The stream has ended'");
      Run next = broadcast(key, "127.0.0.1:" + port(source));
      awaitPlaying(browser);
      next.awaitChannel("the page", it -> !it.getAsJsonArray("children").isEmpty());
    }
  }

  @Test
  void thePageRemembersNotToShareAndFallsBackToHlsWhenNoRootAnswers() throws Exception {
    try (Browser browser = new Browser(coppice);
        DatagramSocket silent = new DatagramSocket(0, InetAddress.getByName("127.0.0.1"))) {
      Run source = coppice.node("source", film(), "--loop", "--web", "127.0.0.1:0");
      browser.open(URI.create(webPort(source)));
      awaitPlaying(browser);
      browser.click("#shares");
      assertThat(uploadLimit(browser)).isZero();

      String unanswered = source.link().replace(":" + port(source), ":" + silent.getLocalPort());
      browser.open(URI.create(webPort(source) + "index.html#" + unanswered));
      browser.await("the notice", "$('#warnings').textContent.includes('plays HLS')");
      awaitPlaying(browser);
      assertThat(uploadLimit(browser)).isZero();
    }
  }

  @Test
  void bothPagesChooseARenditionAndOneRewindsWhileItsNodeGoesOn() throws Exception {
    try (Browser browser = new Browser(coppice)) {
      Run source =
          coppice.node("source", film(), "--loop", "--rendition", "100k", "--web", "127.0.0.1:0");
      browser.open(URI.create(webPort(source)));
      awaitPlaying(browser);
      browser.await("the menu", "$('#rendition').selectedOptions[0]?.text.startsWith('Auto: ')");

      browser.type("#play", "k");
      browser.await("the pause", "$('#live.behind') && $('video').paused");
      double paused = browser.eval("$('video').currentTime").getAsDouble();
      browser.click("#rendition :last-child");
      coppice.await("the node to switch", () -> renditionOf(browser) == 1);
      browser.await("the stream to go on", "$('video').buffered.end(0) > " + (paused + 4));
      assertThat(browser.eval("$('video').currentTime").getAsDouble()).isEqualTo(paused);
      assertThat(browser.eval("$('video').buffered.length").getAsInt()).isEqualTo(1);

      browser.eval(REFUSE_ONE_APPEND);
      browser.await("room to be made", "$('video').buffered.start(0) > 0.5");
      browser.click("#live");
      String lag = "($('video').buffered.end(0) - $('video').currentTime)";
      browser.await("live", "!$('#live.behind') && !$('video').paused && " + lag + " < 2");
      browser.type("#play", LEFT_ARROW);
      browser.await("the past", "$('#live.behind') && $('#lag').textContent && " + lag + " > 2");

      Run player = coppice.node("play", source.link(), "--headless");
      browser.open(player.url());
      browser.await("the player's menu", "$('#rendition').value === 'best'");
      browser.click("#rendition :last-child");
      player.awaitChannel("its switch", it -> it.get("rendition").getAsInt() == 1);
    }
  }

  private static int renditionOf(Browser browser) throws Exception {
    return browser.eval("coppice.status().then((it) => it.channels[0].rendition)").getAsInt();
  }

  private Run broadcast(Path key, String listen) throws Exception {
    return coppice.start(
        "source",
        film(),
        "--loop",
        "--private",
        "--chat",
        "--title",
        MARKUP,
        "--key",
        key,
        "--listen",
        listen,
        "--http",
        "127.0.0.1:0",
        "--web",
        "127.0.0.1:0");
  }

  /** Far cheaper to send and to decode than the test picture. */
  private Path film() throws Exception {
    Path film = coppice.file("film.ts");
    if (!Files.exists(film)) {
      String command =
          "-nostdin -v error -f lavfi -i testsrc=s=160x90 -f lavfi -i sine -t 4 -pix_fmt yuv420p"
              + " -c:v libx264 -preset ultrafast -g 25 -c:a aac film.ts";
      Object[] words = command.split(" ");
      assertThat(coppice.startWith(Tools.require("ffmpeg"), Map.of(), words).exit()).isZero();
    }
    return film;
  }

  private static String webPort(Run source) {
    return source.awaitLog("Web port: (\\S+/)");
  }

  private static int port(Run source) {
    return URI.create(source.link()).getPort();
  }

  private static long uploadLimit(Browser browser) throws Exception {
    return browser.eval("coppice.status().then((status) => status.upload.limit)").getAsLong();
  }

  private static void awaitPlaying(Browser browser) {
    String frames = "$('video').getVideoPlaybackQuality().totalVideoFrames";
    browser.await(
        "a moving picture",
        "document.body.dataset.phase === 'live' && $('#cover').hidden && " + frames + " > 12");
  }
}
