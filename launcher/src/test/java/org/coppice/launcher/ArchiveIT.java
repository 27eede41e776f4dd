package org.coppice.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.coppice.launcher.Coppice.Run;
import org.coppice.overlay.identity.ChannelKey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The archive, as a user unpacks and runs it. */
class ArchiveIT {
  @RegisterExtension final Coppice coppice = new Coppice();

  @Test
  void unpackedAnywhereItRunsTheDemoAndARelayNeedsNoFfmpeg() throws Exception {
    Path folder = Files.createDirectory(coppice.file("my programs"));
    Run tar =
        coppice.startWith(
            Path.of("tar"), Map.of(), "xzf", System.getProperty("coppice.archive"), "-C", folder);
    assertThat(tar.exit()).as(tar::toString).isZero();
    Path home = folder.resolve(Coppice.HOME.getFileName());
    assertThat(home.resolve("bin/coppice.bat")).content().contains("\r\n");
    assertThat(home.resolve("README.md")).content().contains("bin/coppice").doesNotContain("mvn");
    Path bin = Files.createDirectory(coppice.file("bin"));
    Path link =
        Files.createSymbolicLink(
            bin.resolve("coppice"), bin.relativize(home.resolve("bin/coppice")));

    Run demo = coppice.startWith(link, Map.of(), "demo", "--duration", "6s");
    assertThat(demo.exit()).as(demo::toString).isZero();
    assertThat(demo.stderr()).containsPattern("http://127.0.0.1:\\d+/#coppice://\\w+@127.0.0.1:");
    assertThat(demo.stdout())
        .containsPattern("Delivered +100% of .* to 12 viewers")
        .containsPattern("killed halfway with [1-9]")
        .contains("% saved");
    assertThat(demo.stderr()).doesNotContain("WARN", "ERROR");

    try (Stream<Path> jars = Files.list(home.resolve("lib"))) {
      List<Path> natives =
          jars.filter(jar -> jar.getFileName().toString().matches("(ffmpeg|javac).*")).toList();
      assertThat(natives).isNotEmpty().allSatisfy(Files::delete);
    }
    Run relay =
        coppice.startWith(
            link,
            Map.of(),
            "relay",
            "--mirror-for",
            new ChannelKey(new byte[32]),
            "--listen",
            "127.0.0.1:0",
            "--http",
            "127.0.0.1:0");
    relay.awaitChannel("the channel", channel -> channel.get("mirror").getAsBoolean());
    assertThat(relay.get("/").body()).contains("<html");
    assertThat(relay.terminate()).isZero();
    assertThat(relay.stdout()).isEmpty();
  }

  @Test
  void systemdAcceptsTheUnit() throws Exception {
    Path analyze = Path.of("/usr/bin/systemd-analyze");
    assumeTrue(Files.isExecutable(analyze), "needs systemd-analyze");
    Run verify =
        coppice.startWith(
            analyze, Map.of(), "verify", Coppice.HOME.resolve("systemd/coppice-relay.service"));
    assertThat(verify.exit()).as(verify::toString).isZero();
    assertThat(verify.stderr()).doesNotContain("coppice-relay");
  }

  @Test
  void aRelayThatRunsOutOfHeapExits() throws Exception {
    Run relay =
        coppice.startWith(
            Coppice.HOME.resolve("bin/coppice"),
            Map.of("COPPICE_JAVA_OPTS", "-Xms2m -Xmx2m -Xmn1m"),
            "relay",
            "--mirror-for",
            new ChannelKey(new byte[32]),
            "--listen",
            "127.0.0.1:0",
            "--http",
            "127.0.0.1:0");
    assertThat(relay.exit()).as(relay::toString).isEqualTo(3);
    assertThat(relay.stderr()).contains("OutOfMemoryError");
  }

  /** systemd's own limit, five starts in 10 s, is never reached with a pause between them. */
  @Test
  void theUnitGivesUpOnARelayThatCannotStart() throws Exception {
    Properties unit = new Properties();
    unit.load(
        new StringReader(Files.readString(Coppice.HOME.resolve("systemd/coppice-relay.service"))));
    ToIntFunction<String> setting = name -> Integer.parseInt(unit.getProperty(name));
    int slowTrySeconds = setting.applyAsInt("RestartSec") + 30;
    assertThat(setting.applyAsInt("StartLimitBurst") * slowTrySeconds)
        .isLessThan(setting.applyAsInt("StartLimitIntervalSec"));
  }
}
