package org.coppice.launcher.play;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.coppice.launcher.Browser;
import org.coppice.launcher.Coppice;
import org.coppice.launcher.Coppice.Run;
import org.coppice.launcher.Tools;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a viewer sees, in a window under Xvfb and on the watch page in Chromium. */
class WatchIT {
  private static final String MARKUP =
      "<html><img src=x onerror=\"document.title='pwned'\"><b>日本語</b>";
  private static final int RED = 0xFF0000;
  private static final int BLUE = 0x0000FF;

  @RegisterExtension final Coppice coppice = new Coppice();

  @Test
  void theWindowShowsBothPicturesOfAnEncoderThatReturnsAndSaysWhenItEnds() throws Exception {
    Run server =
        coppice.startWith(
            Tools.require("Xvfb"),
            Map.of(),
            "-displayfd",
            1,
            "-nolisten",
            "tcp",
            "-screen",
            0,
            "800x600x24",
            "-fbdir",
            ".");
    Run source = coppice.node("source", "rtmp://127.0.0.1:0/live/key");
    Run encoder = publish(source, "red", "320x180", 44_100);
    String display = ":" + coppice.await("Xvfb", () -> Integer.parseInt(server.stdout().strip()));
    Run player =
        coppice.startWith(
            Coppice.HOME.resolve("bin/coppice"),
            Map.of("DISPLAY", display),
            "play",
            source.link(),
            "--listen",
            "127.0.0.1:0");

    coppice.await("a wide red picture", () -> colorAt(400, 300) == RED && colorAt(40, 300) == RED);
    encoder.kill();
    player.awaitLog("(?s)Live.*Waiting for the broadcaster");
    publish(source, "blue", "240x240", 48_000);
    coppice.await(
        "a square blue picture", () -> colorAt(400, 300) == BLUE && colorAt(40, 300) == 0);
    source.terminate();

    player.awaitLog("The stream has ended");
    assertThat(player.terminate()).isZero();
    assertThat(player.stderr()).doesNotContain("Exception");
    server.terminate();
  }

  @Test
  void thePageShowsBothPicturesAndKeepsPeersMarkupAsText() throws Exception {
    try (Browser browser = new Browser(coppice)) {
      Run source =
          coppice.node("source", "rtmp://127.0.0.1:0/live/key", "--chat", "--title", MARKUP);
      Run encoder = publish(source, "red", "320x180", 44_100);
      Run player = coppice.node("play", source.link(), "--headless");
      // Players that share a state folder are one sender.
      Run other =
          coppice.node(
              "play", source.link(), "--headless", "--name", "<i>Ana</i>", "--state-dir", "ana");
      browser.open(player.url());

      awaitPlaying(browser, 320, 0);
      encoder.kill();
      publish(source, "blue", "240x240", 48_000);
      awaitPlaying(browser, 240, 2);

      browser.await("the title", "$('#title').textContent === " + new Gson().toJson(MARKUP));
      other.awaitLog("Title: <html>");
      assertThat(say(other, "http://elsewhere.example", "forged")).isEqualTo(403);
      assertThat(say(other, null, MARKUP)).isEqualTo(200);
      browser.await(
          "the chat line", "$('#lines li div')?.textContent === " + new Gson().toJson(MARKUP));
      assertThat(browser.eval("$('#lines bdi').textContent").getAsString()).isEqualTo("<i>Ana</i>");
      assertThat(browser.eval("$('main img, main b, main i, h1 *')").isJsonNull()).isTrue();

      browser.click("#lines button");
      browser.type("#text", "Grüezi\n");
      other.awaitLog("Chat \\[\\w+] anonymous: Gr");
      browser.await(
          "one's own line alone",
          "$('#lines').textContent.endsWith('Grüezi') && $('#lines').children.length === 1");
    }
  }

  @Test
  void thePageJoinsStreamsWithoutIdrPicturesAndOneThatNeedsTranscoding() throws Exception {
    try (Browser browser = new Browser(coppice)) {
      Run source = coppice.node("source", "udp://127.0.0.1:0");
      String address = source.awaitLog("udp://127\\.0\\.0\\.1:[1-9]\\d*");
      Run player = coppice.node("play", source.link(), "--headless");
      browser.open(player.url());
      // Each stream has lost its beginning, and with it its only IDR picture.
      String command =
          "-nostdin -v error -re -f lavfi -i color=red:s=%dx96 -c:v %s -g 12"
              + " -bsf:v noise=drop=lt(n\\,3) -f mpegts %s?pkt_size=1316";
      String x264 = "libx264 -preset superfast -x264-params ";
      int width = 160;
      for (String codec :
          List.of(
              x264 + "open-gop=1:b-adapt=0", x264 + "intra-refresh=1:bframes=0", "mpeg2video")) {
        width += 16;
        Object[] words = command.formatted(width, codec, address).split(" ");
        Run encoder = coppice.startWith(Tools.require("ffmpeg"), Map.of(), words);
        awaitPlaying(browser, width, 0);
        encoder.kill();
      }
    }
  }

  /** Waits until the video has moved on by half a second at this width, and in this primary. */
  private static void awaitPlaying(Browser browser, int width, int primary) throws Exception {
    String pixel =
        "((c) => (c.drawImage($('video'), 0, 0), c.getImageData(9, 9, 1, 1).data))"
            + "(document.createElement('canvas').getContext('2d'))";
    String shows =
        "$('video').videoWidth === " + width + " && " + pixel + "[" + primary + "] > 200";
    browser.await("a picture " + width + " wide", shows + " && $('#cover').hidden");
    int frames = browser.eval("$('video').getVideoPlaybackQuality().totalVideoFrames").getAsInt();
    browser.await(
        "it to play",
        shows
            + " && !$('video').paused && Math.abs($('video').getVideoPlaybackQuality().totalVideoFrames - "
            + frames
            + ") > 12");
  }

  private Run publish(Run source, String color, String size, int sampleRate) throws IOException {
    String command =
        "-nostdin -v error -re -f lavfi -i color=%s:s=%s -re -f lavfi -i sine=r=%d -c:v libx264"
            + " -tune zerolatency -preset ultrafast -g 25 -c:a aac -f flv %s/key";
    String server = source.awaitLog("rtmp://127\\.0\\.0\\.1:[1-9]\\d*/live");
    Object[] words = command.formatted(color, size, sampleRate, server).split(" ");
    return coppice.startWith(Tools.require("ffmpeg"), Map.of(), words);
  }

  private static int say(Run player, String origin, String text) throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(player.url().resolve("/chat"))
            .POST(HttpRequest.BodyPublishers.ofString(text));
    if (origin != null) {
      request.header("Origin", origin);
    }
    return HttpClient.newHttpClient()
        .send(request.build(), HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }

  /** Reads Xvfb's screen, which ends in its rows of pixels, with each primary on or off. */
  private int colorAt(int x, int y) throws IOException {
    byte[] screen = Files.readAllBytes(coppice.file("Xvfb_screen0"));
    int offset = screen.length - 4 * 800 * 600 + 4 * (800 * y + x);
    int pixel = ByteBuffer.wrap(screen).order(ByteOrder.LITTLE_ENDIAN).getInt(offset);
    return (pixel >> 7 & 0x010101) * 0xFF;
  }
}
