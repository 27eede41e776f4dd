package org.coppice.browser;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.File;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.coppice.browser.build.WasmCompiler;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Runs {@link Swarm} as WebAssembly in Chromium: a call may compile, and fail only there. */
class SwarmTest {
  private static final Path FOLDER = Path.of("target", "swarm").toAbsolutePath();
  private static final String PAGE =
      """
      <script type="module">
        const body = await import('./teavm.js')
          .then(({ load }) => load('swarm.wasm'))
          .then(({ exports }) => `[${exports.run(false)}, ${exports.run(true)}]`)
          .catch((error) => `${error} ${error.stack}`);
        fetch('report', { method: 'POST', body });
      </script>
      """;

  private static JsonArray reports;

  @BeforeAll
  static void runInChromium() throws Exception {
    assumeTrue(
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, "chromium"))),
        "chromium is not installed");
    compile();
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
    check(reports.get(0).getAsJsonObject());
  }

  @Test
  void soDoesAPrivateOne() {
    check(reports.get(1).getAsJsonObject());
  }

  private static void check(JsonObject report) {
    assertThat(report.get("published").getAsInt()).isGreaterThan(900_000);
    assertThat(report.get("orphans").getAsInt()).isPositive();
    assertThat(report.getAsJsonArray("viewers")).hasSize(Swarm.VIEWERS - 2);
    int forgeries = 0;
    for (JsonElement element : report.getAsJsonArray("viewers")) {
      JsonObject viewer = element.getAsJsonObject();
      JsonObject status = viewer.getAsJsonObject("status");
      JsonObject channel = status.getAsJsonArray("channels").get(0).getAsJsonObject();
      assertThat(viewer.get("exact").getAsBoolean()).as("every byte: %s", status).isTrue();
      forgeries += status.getAsJsonObject("drops").get("forged").getAsInt();
      assertThat(channel.getAsJsonObject("recovered").get("fec").getAsInt()).isPositive();
      assertThat(channel.get("state").getAsString()).isEqualTo("ended");
      assertThat(channel.get("title").getAsString()).isEqualTo(Swarm.REMARK);
      assertThat(viewer.get("heard").getAsString()).isEqualTo(Swarm.REMARK);
    }
    assertThat(forgeries).isPositive();
  }

  private static void compile() throws Exception {
    Path log = Files.createDirectories(FOLDER).resolve("compile.log");
    Process compiler =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-Dcoppice.wasm.names=true",
                "-classpath",
                System.getProperty("java.class.path"),
                WasmCompiler.class.getName(),
                Swarm.class.getName(),
                FOLDER.resolve("swarm.wasm").toString(),
                FOLDER.resolve("stamp").toString())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    int status = compiler.waitFor();
    assertThat(status).as(Files.readString(log)).isZero();
  }

  private static Process open(String url) throws IOException {
    Path home = Files.createTempDirectory(FOLDER, "home");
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
      switch (exchange.getRequestURI().getPath()) {
        case "/" -> send(exchange, "text/html", PAGE.getBytes(StandardCharsets.UTF_8));
        case "/teavm.js" -> send(exchange, "text/javascript", read("teavm.js"));
        case "/swarm.wasm" -> send(exchange, "application/wasm", read("swarm.wasm"));
        case "/report" ->
            report.complete(
                new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8));
        default -> exchange.sendResponseHeaders(404, -1);
      }
    }
  }

  private static byte[] read(String name) throws IOException {
    return Files.readAllBytes(FOLDER.resolve(name));
  }

  private static void send(HttpExchange exchange, String type, byte[] body) throws IOException {
    exchange.getResponseHeaders().set("content-type", type);
    exchange.sendResponseHeaders(200, body.length);
    exchange.getResponseBody().write(body);
  }
}
