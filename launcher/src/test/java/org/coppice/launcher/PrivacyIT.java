package org.coppice.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.coppice.launcher.Coppice.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a whole channel's processes let out: to logs, routes, files and the network. */
class PrivacyIT {
  private static final String STREAM_KEY = "hush-7c1f09";
  private static final Map<String, String> TALKATIVE =
      Map.of("COPPICE_JAVA_OPTS", "-Dorg.slf4j.simpleLogger.log.org.coppice=trace");

  @RegisterExtension final Coppice coppice = new Coppice();

  /** Starts a source and a node of each other kind, each through {@code runner} if there is one. */
  private List<Run> channel(String runner, String source) throws IOException {
    List<Run> nodes = new ArrayList<>();
    for (String command : List.of(source, "relay", "play --headless", "monitor")) {
      List<String> words = new ArrayList<>();
      if (!runner.isEmpty()) {
        words.addAll(List.of(runner.formatted(nodes.size()).split(" ")));
      }
      words.add(Coppice.HOME.resolve("bin/coppice").toString());
      String flags = " --link-file link --listen 127.0.0.1:0 --http 127.0.0.1:0";
      words.addAll(List.of((command + flags).split(" ")));
      nodes.add(
          coppice.startWith(Path.of(words.get(0)), TALKATIVE, words.stream().skip(1).toArray()));
      coppice.await("the link file", () -> Files.exists(coppice.file("link")));
    }
    for (Run node : nodes) {
      coppice.await("a peer", () -> node.status().get("links").getAsInt() > 0);
    }
    nodes.get(2).awaitChannel("parents", now -> now.getAsJsonArray("parents").size() == 9);
    return nodes;
  }

  @Test
  void noSecretReachesALogARouteTheProcessListOrAnotherUser() throws Exception {
    List<Run> nodes = channel("", "source rtmp://127.0.0.1:0/live/" + STREAM_KEY + " --private");
    String link = nodes.get(0).link();
    String secret = link.substring(link.lastIndexOf('/') + 1);
    Path keyFile = coppice.file("state/coppice/channel.key");
    String seed = all("secret (\\p{XDigit}{64})", Files.readString(keyFile)).get(0);
    String[] secrets = {secret, seed, STREAM_KEY};
    assertThat(nodes.get(0).get("/dashboard.json").body()).contains(secret, STREAM_KEY);

    for (Run node : nodes) {
      assertThat(node.get("/status").body() + node.get("/metrics").body()).doesNotContain(secrets);
    }
    for (Run node : nodes.subList(1, nodes.size())) {
      for (String route : List.of("/", "/dashboard.json", "/monitor.json", "/watch.json")) {
        assertThat(node.get(route).body()).doesNotContain(secrets);
      }
      assertThat(node.handle().info().commandLine().orElseThrow()).doesNotContain(secrets);
      assertThat(node.stdout()).doesNotContain(secrets);
    }
    Run slip = coppice.start("play", "--headless", "--link-file", link);
    assertThat(slip.exit()).isEqualTo(1);
    assertThat(slip.stderr()).contains("no such file").doesNotContain(secrets);
    assertThat(nodes.get(0).terminate()).isZero();
    assertThat(nodes).allSatisfy(node -> assertThat(node.stderr()).doesNotContain(secrets));

    List<Path> holders = new ArrayList<>(List.of(coppice.file("link")));
    try (Stream<Path> state = Files.list(keyFile.getParent())) {
      for (Path file : state.filter(Files::isRegularFile).toList()) {
        if (Stream.of(secrets).anyMatch(Files.readString(file)::contains)) {
          holders.add(file);
        }
      }
    }
    assertThat(holders).contains(keyFile);
    for (Path file : holders) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
          .as(file.toString())
          .isEqualTo("rw-------");
    }
  }

  /** The kernel's view, so that libraries, native code and name look-ups count too. */
  @Test
  void nodesSendToEachOtherAndToNobodyElse() throws Exception {
    String strace =
        Tools.require("strace")
            + " -D -f -qq --seccomp-bpf -s 0 -v -o calls-%d"
            + " -e trace=connect,sendto,sendmsg,sendmmsg";
    List<Run> nodes = channel(strace, "source -");
    new Packets(nodes.get(0));
    nodes.get(2).awaitChannel("the stream", now -> now.get("bytes").getAsLong() > 0);

    Set<String> peers = new HashSet<>(all("@(127.0.0.1:\\d+)", nodes.get(0).link()));
    for (Run node : nodes.subList(1, nodes.size())) {
      peers.add(coppice.await("its address", () -> node.status().get("seen_at").getAsString()));
    }
    for (int i = 0; i < nodes.size(); i++) {
      nodes.get(i).kill();
      List<String> targets =
          Pattern.compile("sin6?_port=htons\\((\\d+)\\)[^\"]*\"(?:::ffff:)?([^\"]+)\"")
              .matcher(Files.readString(coppice.file("calls-" + i)))
              .results()
              .map(call -> call.group(2) + ":" + call.group(1))
              .distinct()
              .toList();
      assertThat(targets).as(nodes.get(i).toString()).isNotEmpty().isSubsetOf(peers);
    }
  }

  private static List<String> all(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }
}
