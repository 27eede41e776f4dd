package org.coppice.launcher.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.coppice.launcher.Browser;
import org.coppice.launcher.Coppice;
import org.coppice.launcher.Coppice.Run;
import org.coppice.launcher.Packets;
import org.coppice.launcher.TakesLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DashboardIT {
  private static final String MARKUP = "<img src=x onerror=alert(1)> Zürich 東京";

  @RegisterExtension final Coppice coppice = new Coppice();

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  @Test
  void aBroadcasterSeesTheAudienceArriveChangesTheTitleAndMutesAViewer() throws Exception {
    try (Browser browser = new Browser(coppice)) {
      Run source = coppice.node("source", "-", "--chat", "--title", "First");
      new Packets(source);
      browser.open(source.url());
      browser.await("the link", "$('#copyables input').value === '" + source.link() + "'");
      assertThat(browser.eval("$('#trees').textContent").getAsString()).contains("No viewers");

      Run viewer =
          coppice.node(
              "play",
              source.link(),
              "--headless",
              "--country",
              "CH",
              "--asn",
              559,
              "--name",
              "<b>Mia</b>");
      Run relay = coppice.node("relay", source.link(), "--country", "JP", "--asn", 2497);
      browser.await(
          "the countries",
          "/Japan1Switzerland1|Switzerland1Japan1/.test($('#countries').textContent)");
      browser.await("the networks", "$('#networks').textContent.includes('AS559')");
      browser.await("the children", "$('#trees g.child') && $('#state').textContent === 'Live'");

      browser.type("#message-input", "Back soon\n");
      assertThat(post(source, "/control/title", MARKUP).statusCode()).isEqualTo(200);
      viewer.awaitChannel(
          "the notices", json -> has(json, "title", MARKUP) && has(json, "message", "Back soon"));
      browser.await("the title", "$('h1').textContent === '" + MARKUP + "'");

      assertThat(post(viewer, "/chat", MARKUP).statusCode()).isLessThan(300);
      browser.await("the chat", "$('#chat p').textContent === '" + MARKUP + "'");
      assertThat(browser.eval("$('#chat bdi').textContent").getAsString()).isEqualTo("<b>Mia</b>");
      browser.click("#chat button");
      browser.await("the mute", "$('#muted button') && !$('#chat p')");
      assertThat(browser.eval("$('footer a[href*=db-ip]').textContent").getAsString())
          .contains("DB-IP");
      String outside =
          "performance.getEntriesByType('resource').filter(r => !r.name.startsWith(origin))";
      assertThat(browser.eval(outside).getAsJsonArray()).isEmpty();

      browser.open(relay.url());
      browser.await("nine parents", "document.querySelectorAll('#trees g.parent').length === 9");
      assertThat(browser.eval("$('#side').hidden").getAsBoolean()).isTrue();
      relay.kill();
      browser.await("the warning", "!$('#offline').hidden");
    }
  }

  @Test
  @TakesLong
  void aPhoneShowsThePreviewAndWarningsButNoSecretUntilAsked() throws Exception {
    try (Browser browser = new Browser(coppice)) {
      Run source = coppice.node("source", "test", "--private", "--web", "127.0.0.1:0");
      String secret = source.link().substring(source.link().lastIndexOf('/'));
      String showsSecret =
          "(document.body.innerHTML + [...document.querySelectorAll('input')].map(i => i.value))"
              + (".includes('" + secret + "')");
      browser.emulateWidth(390);
      browser.open(source.url());

      browser.await("the preview", "$('#preview img')?.naturalWidth === 640");
      assertThat(browser.eval("$('.caveat').textContent").getAsString()).contains("this computer");
      assertThat(browser.eval(showsSecret + " || !!$('#qr-code img')").getAsBoolean()).isFalse();
      assertThat(browser.eval("document.documentElement.scrollWidth").getAsInt()).isEqualTo(390);
      assertThat(browser.eval("$('#copyables input').offsetWidth").getAsInt()).isGreaterThan(150);

      browser.click(".copyable:last-child .show");
      browser.await("the web link and its code", showsSecret + " && $('#qr-code img')");
    }
  }

  @Test
  void othersCanNeitherControlTheSourceNorReadItsSecret() throws Exception {
    Run source = coppice.node("source", "-", "--private", "--title", "Mine");
    String secret = source.link().substring(source.link().lastIndexOf('/'));
    String[] proxied = {"X-Forwarded-For", "203.0.113.9"};

    assertThat(post(source, "/control/title", "Theirs", proxied).statusCode()).isEqualTo(403);
    assertThat(
            post(source, "/control/title", "Theirs", "Origin", "https://example.org").statusCode())
        .isEqualTo(403);
    assertThat(source.get("/control/title").status()).isEqualTo(405);
    assertThat(post(source, "/control/title", "x".repeat(101)).body()).contains("100 characters");
    assertThat(post(source, "/control/mute", "abc").statusCode()).isEqualTo(400);
    assertThat(post(source, "/control/chat", "Hello").body()).contains("--chat");
    assertThat(source.channel().get("title").getAsString()).isEqualTo("Mine");

    URI data = source.url().resolve("/dashboard.json");
    assertThat(send(HttpRequest.newBuilder(data)).body()).contains(secret);
    assertThat(send(HttpRequest.newBuilder(data), proxied).body())
        .contains("audience")
        .doesNotContain(secret);
    assertThat(send(HttpRequest.newBuilder(data.resolve("/preview.jpg")), proxied).statusCode())
        .isEqualTo(403);
    assertThat(source.get("/assets/Controls.class").status()).isEqualTo(404);
  }

  private static boolean has(JsonObject json, String field, String text) {
    return json.get(field).getAsString().equals(text);
  }

  private HttpResponse<String> post(Run node, String path, String text, String... headers)
      throws Exception {
    return send(
        HttpRequest.newBuilder(node.url().resolve(path))
            .POST(HttpRequest.BodyPublishers.ofString(text)),
        headers);
  }

  private HttpResponse<String> send(HttpRequest.Builder request, String... headers)
      throws Exception {
    if (headers.length > 0) {
      request.headers(headers);
    }
    return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }
}
