package org.coppice.browser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.coppice.overlay.identity.Sha256;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Runs {@code swarm.js} in Chromium: a call may compile to WebAssembly, and fail only there. */
class SwarmTest {
  private static final Path FOLDER = Path.of("target", "swarm").toAbsolutePath();
  private static final String PAGE = "<script type=module src=swarm.js></script>";
  private static final Gson GSON = new Gson();
  private static final List<SwarmSource> sources = new CopyOnWriteArrayList<>();

  private static JsonArray reports;

  @BeforeAll
  static void runInChromium() throws Exception {
    assumeTrue(
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, "chromium"))),
        "chromium is not installed");
    // Each of a thousand answers would otherwise wait for a delayed acknowledgement.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    CompletableFuture<String> report = new CompletableFuture<>();
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext("/", exchange -> serve(exchange, report));
    server.start();
    Process chromium = open("http://127.0.0.1:" + server.getAddress().getPort() + "/");
    try {
      String text = report.get(3, TimeUnit.MINUTES);
      assertThat(text).startsWith("[");
      reports = JsonParser.parseString(text).getAsJsonArray();
    } finally {
      List<ProcessHandle> helpers = chromium.descendants().toList();
      chromium.destroyForcibly();
      helpers.forEach(ProcessHandle::destroyForcibly);
      server.stop(0);
    }
  }

  @Test
  void aPublicChannelSurvivesLossForgeriesAndACrash() {
    check(reports.get(0).getAsJsonObject(), sources.get(0).published());
  }

  @Test
  void soDoesAPrivateOne() {
    check(reports.get(1).getAsJsonObject(), sources.get(1).published());
  }

  private static void check(JsonObject report, byte[] published) {
    String hash = Base64.getEncoder().encodeToString(Sha256.of(published));
    assertThat(published.length).isGreaterThan(900_000);
    assertThat(report.get("orphans").getAsInt()).isPositive();
    assertThat(report.getAsJsonArray("viewers")).hasSize(4);
    int forgeries = 0;
    for (JsonElement element : report.getAsJsonArray("viewers")) {
      JsonObject viewer = element.getAsJsonObject();
      JsonObject status = viewer.getAsJsonObject("status");
      JsonObject channel = status.getAsJsonArray("channels").get(0).getAsJsonObject();
      assertThat(viewer.get("hash").getAsString()).as("every byte: %s", status).isEqualTo(hash);
      forgeries += status.getAsJsonObject("drops").get("forged").getAsInt();
      assertThat(channel.getAsJsonObject("recovered").get("fec").getAsInt()).isPositive();
      assertThat(channel.get("state").getAsString()).isEqualTo("ended");
      assertThat(channel.get("title").getAsString()).isEqualTo(SwarmSource.TITLE);
      assertThat(viewer.get("heard").getAsString()).isEqualTo(SwarmSource.TITLE);
    }
    assertThat(forgeries).isPositive();
  }

  private static Process open(String url) throws IOException {
    Path home = Files.createTempDirectory(Files.createDirectories(FOLDER), "home");
    ProcessBuilder chromium =
        new ProcessBuilder(
            "chromium",
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
            "--user-data-dir=" + home,
            url);
    chromium.environment().put("HOME", home.toString());
    return chromium
        .redirectErrorStream(true)
        .redirectOutput(FOLDER.resolve("chromium.log").toFile())
        .start();
  }

  private static void serve(HttpExchange exchange, CompletableFuture<String> report)
      throws IOException {
    try (exchange) {
      String body = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
      String path = exchange.getRequestURI().getPath();
      switch (path) {
        case "/" -> send(exchange, "text/html", PAGE.getBytes(StandardCharsets.UTF_8));
        case "/swarm.js" -> send(exchange, "text/javascript", read("swarm.js"));
        case "/teavm.js" -> send(exchange, "text/javascript", read("/org/coppice/web" + path));
        case "/node.wasm" -> send(exchange, "application/wasm", read("/org/coppice/web" + path));
        case "/begin" -> {
          SwarmSource source = new SwarmSource(Boolean.parseBoolean(body));
          sources.add(source);
          sendJson(exchange, Map.of("link", source.link(), "title", SwarmSource.TITLE));
        }
        case "/turn" -> {
          SwarmSource.Turn turn = GSON.fromJson(body, SwarmSource.Turn.class);
          sendJson(exchange, sources.get(sources.size() - 1).take(turn));
        }
        case "/report" -> report.complete(body);
        default -> exchange.sendResponseHeaders(404, -1);
      }
    }
  }

  private static byte[] read(String resource) throws IOException {
    try (InputStream in = SwarmTest.class.getResourceAsStream(resource)) {
      return in.readAllBytes();
    }
  }

  private static void sendJson(HttpExchange exchange, Object value) throws IOException {
    send(exchange, "application/json", GSON.toJson(value).getBytes(StandardCharsets.UTF_8));
  }

  private static void send(HttpExchange exchange, String type, byte[] body) throws IOException {
    exchange.getResponseHeaders().set("content-type", type);
    exchange.sendResponseHeaders(200, body.length);
    exchange.getResponseBody().write(body);
  }
}
