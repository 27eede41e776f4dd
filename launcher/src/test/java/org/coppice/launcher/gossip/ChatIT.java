package org.coppice.launcher.gossip;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.coppice.launcher.Browser;
import org.coppice.launcher.Coppice;
import org.coppice.launcher.Coppice.Run;
import org.coppice.launcher.TakesLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@TakesLong
class ChatIT {
  private static final String SHOWN =
      "[...document.querySelectorAll('#lines li div')].map((it) => it.textContent).join()";

  @RegisterExtension final Coppice coppice = new Coppice();

  @Test
  void viewersAndAPageShowOneOrderAndMutesOutlastRestarts() throws Exception {
    try (Browser browser = new Browser(coppice)) {
      Run source = broadcast();
      List<Run> viewers = List.of(watch(source, "a"), watch(source, "b"), watch(source, "c"));
      open(browser, source);
      for (int round = 0; round < 2; round++) {
        for (Run viewer : viewers) {
          say(viewer, "line " + viewers.indexOf(viewer) + round);
        }
        sayOnPage(browser, "page " + round);
      }
      coppice.await("eight lines", () -> field(viewers.get(0), "text").size() == 8);
      List<String> order = new ArrayList<>(field(viewers.get(0), "text"));
      assertAllShow(order, viewers, browser);

      List<String> senders = field(viewers.get(0), "sender");
      String rude = field(viewers.get(0), "id").get(order.indexOf("line 10"));
      assertThat(post(source, "/control/mute", senders.get(order.indexOf("line 00"))))
          .isEqualTo(200);
      assertThat(post(source, "/control/mute", senders.get(order.indexOf("page 0"))))
          .isEqualTo(200);
      assertThat(post(source, "/control/delete", rude)).isEqualTo(200);
      assertThat(post(source, "/control/slow", "601")).isEqualTo(400);
      assertThat(post(source, "/control/slow", "5")).isEqualTo(200);
      order.removeAll(List.of("line 00", "line 01", "line 10", "page 0", "page 1"));
      assertAllShow(order, viewers, browser);
      browser.await("the rule", "$('#rules').textContent.includes('every 5 s')");

      viewers.get(0).terminate();
      Run back = watch(source, "a");
      open(browser, source);
      assertAllShow(order, List.of(back), browser);
      assertThat(post(back, "/chat", "again")).isEqualTo(403);
      browser.type("#text", "again\n");
      browser.await("the refusal", "$('#refusal').textContent.includes('muted')");

      source.terminate();
      Run later = watch(broadcast(), "a");
      later.awaitChannel("the census", it -> it.get("audience").getAsInt() > 0);
      assertThat(post(later, "/chat", "again")).isEqualTo(403);
    }
  }

  private Run broadcast() throws IOException {
    return coppice.node("source", "-", "--chat", "--web", "127.0.0.1:0");
  }

  private Run watch(Run source, String home) throws IOException {
    return coppice.node("play", source.link(), "--headless", "--wait", "2m", "--state-dir", home);
  }

  private void open(Browser browser, Run source) throws Exception {
    browser.open(URI.create("about:blank"));
    browser.open(URI.create(source.awaitLog("Web port: (\\S+/)") + "#" + source.link()));
    browser.await("the chat", "!$('#chat').hidden");
  }

  /** A node refuses lines until it knows the channel's clock. */
  private void say(Run viewer, String text) {
    coppice.await("a turn to speak", () -> post(viewer, "/chat", text) == 200);
  }

  private void sayOnPage(Browser browser, String text) throws Exception {
    String audience = "coppice.status().then((it) => it.channels[0].audience)";
    coppice.await("the census", () -> browser.eval(audience).getAsInt() > 0);
    browser.type("#text", text + "\n");
    browser.await("the line to leave", "$('#text').value === ''");
  }

  private void assertAllShow(List<String> order, List<Run> viewers, Browser browser) {
    for (Run viewer : viewers) {
      coppice.await("the lines " + order, () -> field(viewer, "text").equals(order));
    }
    browser.await("the lines " + order, SHOWN + " === '" + String.join(",", order) + "'");
  }

  private static List<String> field(Run viewer, String name) throws IOException {
    JsonElement json = JsonParser.parseString(viewer.get("/chat").body());
    return json.getAsJsonObject().getAsJsonArray("lines").asList().stream()
        .map(line -> line.getAsJsonObject().get(name).getAsString())
        .toList();
  }

  static int post(Run node, String path, String text) throws IOException {
    HttpURLConnection http =
        (HttpURLConnection) node.url().resolve(path).toURL().openConnection(Proxy.NO_PROXY);
    http.setDoOutput(true);
    try (OutputStream body = http.getOutputStream()) {
      body.write(text.getBytes(StandardCharsets.UTF_8));
    }
    return http.getResponseCode();
  }
}
