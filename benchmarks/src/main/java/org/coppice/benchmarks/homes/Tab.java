package org.coppice.benchmarks.homes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.coppice.benchmarks.lab.Row.text;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;

/** A real browser at a site, with one tab. Closing it is a crash. */
final class Tab implements Closeable {
  enum Make {
    CHROMIUM,
    FIREFOX
  }

  private static final int PORT = 9222;

  /** Both browsers listen on loopback alone, so the direct link is led there. */
  private static final String TO_LOOPBACK =
      """
      table ip debugger {
        chain inward { type nat hook prerouting priority -100; iifname direct tcp dport %d dnat to 127.0.0.1
        }
      }
      """;

  final Premises site;
  private final Make make;
  private final LabProcess program;
  private final Debugger debugger;
  private final String context;

  Tab(Lab lab, Premises site, Make make) throws IOException, InterruptedException {
    this.site = site;
    this.make = make;
    site.computer().run("sysctl -w net.ipv4.conf.direct.route_localnet=1");
    site.computer().addRules(text(TO_LOOPBACK, PORT));
    Path home = Files.createTempDirectory(lab.folder(), "browser");
    String command =
        make == Make.CHROMIUM
            ? "chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage --no-proxy-server"
                + " --no-first-run --disable-background-networking --disable-component-update"
                + " --window-size=500,500 --user-data-dir="
            : "firefox-esr --headless --window-size=500,500 --profile ";
    program =
        site.computer()
            .start(
                text(
                    "env HOME=%s %s%s --remote-debugging-port=%d about:blank",
                    home, command, home, PORT));
    lab.own(this);
    lab.await("the browser", () -> program.output().contains(" listening on ws://"));
    String host = site.directIp() + ":" + PORT;
    if (make == Make.CHROMIUM) {
      lab.await("its tab", () -> firstTab(host).length() > 0);
      context = firstTab(host);
      debugger = new Debugger(URI.create("ws://" + host + "/devtools/page/" + context));
    } else {
      debugger = new Debugger(URI.create("ws://" + host + "/session"));
      debugger.call("session.new", Map.of("capabilities", Map.of()));
      JsonElement first =
          debugger.call("browsingContext.getTree", Map.of()).getAsJsonArray("contexts").get(0);
      context = first.getAsJsonObject().get("context").getAsString();
    }
  }

  private static String firstTab(String host) throws IOException {
    try (InputStream in = URI.create("http://" + host + "/json").toURL().openStream()) {
      return JsonParser.parseString(new String(in.readAllBytes(), UTF_8))
          .getAsJsonArray()
          .asList()
          .stream()
          .map(JsonElement::getAsJsonObject)
          .filter(target -> target.get("type").getAsString().equals("page"))
          .map(target -> target.get("id").getAsString())
          .findFirst()
          .orElse("");
    }
  }

  void open(String url) throws IOException {
    if (make == Make.CHROMIUM) {
      debugger.call("Page.navigate", Map.of("url", url));
    } else {
      debugger.call(
          "browsingContext.navigate",
          Map.of("context", context, "url", url, "wait", "interactive"));
    }
  }

  /** Puts another tab in front of it. Chromium only. */
  void hide() throws IOException {
    debugger.call("Target.createTarget", Map.of("url", "about:blank"));
  }

  /** The value of an expression, or of its promise. */
  JsonElement eval(String expression) throws IOException {
    String script = "(async () => JSON.stringify(await (" + expression + ") ?? null))()";
    JsonObject answer =
        make == Make.CHROMIUM
            ? debugger.call(
                "Runtime.evaluate",
                Map.of("expression", script, "awaitPromise", true, "userGesture", true))
            : debugger.call(
                "script.evaluate",
                Map.of(
                    "expression",
                    script,
                    "awaitPromise",
                    true,
                    "target",
                    Map.of("context", context)));
    if (answer.has("exceptionDetails")) {
      throw new IOException("the page failed: " + answer.get("exceptionDetails"));
    }
    return JsonParser.parseString(answer.getAsJsonObject("result").get("value").getAsString());
  }

  /** The channel's part of the page's status. */
  JsonObject channel() throws IOException {
    return eval("(await coppice.status()).channels[0]").getAsJsonObject();
  }

  /** User and system time of all the browser's processes. */
  long cpuNs() {
    return processes().stream()
        .mapToLong(it -> it.info().totalCpuDuration().orElse(Duration.ZERO).toNanos())
        .sum();
  }

  /** Of all its processes, with what they share counted once. */
  double megabytes() throws IOException {
    long kilobytes = 0;
    for (ProcessHandle process : processes()) {
      for (String line : Files.readAllLines(Path.of("/proc/" + process.pid() + "/smaps_rollup"))) {
        kilobytes += line.startsWith("Pss:") ? Long.parseLong(line.replaceAll("\\D", "")) : 0;
      }
    }
    return kilobytes * 1024 / 1e6;
  }

  private List<ProcessHandle> processes() {
    return ProcessHandle.of(program.pid()).stream()
        .flatMap(first -> Stream.concat(Stream.of(first), first.descendants()))
        .toList();
  }

  @Override
  public void close() {
    List<ProcessHandle> all = processes();
    program.close();
    all.forEach(ProcessHandle::destroyForcibly);
  }
}
