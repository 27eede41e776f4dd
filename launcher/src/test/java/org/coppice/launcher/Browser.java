package org.coppice.launcher;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.NetworkInterface;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** Headless Chromium, driven through the WebDriver protocol. Without it, the test is skipped. */
public final class Browser implements AutoCloseable {
  private static final String ELEMENT_KEY = "element-6066-11e4-a52e-4f735466cecf";

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Coppice coppice;
  private final Coppice.Run driver;
  private String session;

  public Browser(Coppice coppice) throws Exception {
    this.coppice = coppice;
    driver =
        coppice.startWith(
            Tools.require("chromedriver"), Map.of("HOME", coppice.file("").toString()), "--port=0");
    String port =
        coppice.await(
            "chromedriver",
            () -> driver.stdout().split("successfully on port ")[1].split("\\.")[0]);
    session = "http://127.0.0.1:" + port + "/session";
    List<String> flags =
        List.of(
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--no-proxy-server",
            // Nothing but loopback resolves, so the browser calls nobody and outside assets fail.
            "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
            // Nor does WebRTC announce its names to the local network.
            "--disable-features=WebRtcHideLocalIpsWithMdns",
            "--allow-loopback-in-peer-connection",
            // With no network, WebRTC finds loopback only for a page that may use a camera.
            hasNetwork() ? "--deny-permission-prompts" : "--use-fake-ui-for-media-stream",
            "--window-size=1280,860");
    Object wanted = Map.of("alwaysMatch", Map.of("goog:chromeOptions", Map.of("args", flags)));
    session +=
        "/"
            + post("", Map.of("capabilities", wanted))
                .getAsJsonObject()
                .get("sessionId")
                .getAsString();
  }

  private static boolean hasNetwork() throws IOException {
    return NetworkInterface.networkInterfaces()
        .flatMap(NetworkInterface::inetAddresses)
        .anyMatch(address -> !address.isLoopbackAddress() && !address.isLinkLocalAddress());
  }

  /** A window cannot be made as narrow as a phone. */
  public void emulateWidth(int pixels) throws Exception {
    Object screen = Map.of("width", pixels, "height", 844, "deviceScaleFactor", 1, "mobile", true);
    post(
        "/goog/cdp/execute", Map.of("cmd", "Emulation.setDeviceMetricsOverride", "params", screen));
  }

  public void open(URI page) throws Exception {
    post("/url", Map.of("url", page.toString()));
  }

  /** The value of a JavaScript expression, in which {@code $} finds an element by its selector. */
  public JsonElement eval(String expression) throws Exception {
    String script = "const $ = (css) => document.querySelector(css); return " + expression;
    return post("/execute/sync", Map.of("script", script, "args", List.of()));
  }

  /** Waits for an expression to be true. */
  public void await(String what, String expression) {
    coppice.await(what, () -> eval("Boolean(" + expression + ")").getAsBoolean());
  }

  /** A line feed in the text presses Enter. */
  public void type(String css, String text) throws Exception {
    post(element(css) + "/value", Map.of("text", text));
  }

  public void click(String css) throws Exception {
    post(element(css) + "/click", Map.of());
  }

  public void screenshot(Path png) throws Exception {
    Files.write(png, Base64.getDecoder().decode(send("/screenshot", "GET", "").getAsString()));
  }

  private String element(String css) throws Exception {
    JsonElement found = post("/element", Map.of("using", "css selector", "value", css));
    return "/element/" + found.getAsJsonObject().get(ELEMENT_KEY).getAsString();
  }

  private JsonElement post(String path, Object body) throws Exception {
    return send(path, "POST", new Gson().toJson(body));
  }

  private JsonElement send(String path, String method, String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(session + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .timeout(Duration.ofSeconds(90))
            .build();
    HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
    if (response.statusCode() != 200) {
      throw new IOException(response.body());
    }
    return JsonParser.parseString(response.body()).getAsJsonObject().get("value");
  }

  @Override
  public void close() throws Exception {
    List<ProcessHandle> browser = driver.handle().descendants().toList();
    try {
      send("", "DELETE", "");
    } finally {
      browser.forEach(ProcessHandle::destroyForcibly);
    }
  }
}
