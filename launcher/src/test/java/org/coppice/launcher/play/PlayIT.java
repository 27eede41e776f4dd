package org.coppice.launcher.play;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.coppice.launcher.Coppice;
import org.coppice.launcher.Coppice.Run;
import org.coppice.launcher.Packets;
import org.coppice.launcher.Tools;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.SigningKey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PlayIT {
  @RegisterExtension final Coppice coppice = new Coppice();

  @Test
  void everyOutputGetsTheInputUnchangedWithoutFfmpegOrAwtThoughOneDiskIsFull() throws Exception {
    assumeTrue(Files.exists(Path.of("/dev/full")), "needs /dev/full");
    Run source = coppice.node("source", "-");
    String link = source.link();
    Run player =
        coppice.startWith(
            Coppice.HOME.resolve("bin/coppice"),
            Map.of("COPPICE_JAVA_OPTS", "-Xlog:class+load:file=classes.log"),
            "play",
            link,
            "--output",
            "copy.ts",
            "--output",
            "-",
            "--listen",
            "127.0.0.1:0",
            "--http",
            "127.0.0.1:0");
    Run unlucky = coppice.node("play", link, "--output", "/dev/full", "--output", "spare.ts");
    player.awaitLog("Waiting for the broadcaster");
    unlucky.awaitLog("Waiting for the broadcaster");
    InputStream overHttp = player.url().resolve("/live.ts").toURL().openStream();

    Packets packets = new Packets(source);
    unlucky.awaitLog("stopped writing to /dev/full");
    coppice.await("some of the stream", () -> player.stdoutBytes().length > 50_000);
    byte[] input = packets.end();

    assertThat(overHttp.readAllBytes()).isEqualTo(input);
    assertThat(player.exit()).isZero();
    assertThat(player.stdoutBytes()).isEqualTo(input);
    assertThat(coppice.file("copy.ts")).hasBinaryContent(input);
    assertThat(Files.readString(coppice.file("classes.log")))
        .contains("HeadlessPlayer")
        .doesNotContain("org.bytedeco", "java.awt.Toolkit", "sun.awt.", "javax.swing");
    assertThat(unlucky.exit()).isEqualTo(1);
    assertThat(coppice.file("spare.ts")).hasBinaryContent(input);
  }

  @Test
  void aViewerWhoStaysGetsTwoBroadcastsThoughItCameBeforeTheFirst() throws Exception {
    Run rehearsal = coppice.node("source", "-");
    ChannelLink link = ChannelLink.parse(rehearsal.link());
    rehearsal.kill();
    Run player = coppice.node(link.text(), "--stay", "--wait", "1s", "--output", "-");
    player.awaitLog("The channel is offline");

    ByteArrayOutputStream both = new ByteArrayOutputStream();
    for (int broadcast = 1; broadcast <= 2; broadcast++) {
      Run source = coppice.start("source", "-", "--listen", link.roots().get(0), "--http", "off");
      player.awaitLog("(?s)(Waiting for the broadcaster.*){" + broadcast + "}");
      Packets packets = new Packets(source);
      coppice.await("the stream", () -> player.stdoutBytes().length > both.size() + 10_000);
      both.write(packets.end());
      assertThat(source.exit()).isZero();
      player.awaitLog("(?s)(The stream has ended.*){" + broadcast + "}");
    }

    assertThat(player.terminate()).isZero();
    assertThat(player.stdoutBytes()).isEqualTo(both.toByteArray());
  }

  @Test
  void aClosedPipeEndsItQuietly() throws Exception {
    Run source = coppice.node("source", "-");
    Packets packets = new Packets(source);
    String script =
        "{ \"$0\" play \"$1\" --listen 127.0.0.1:0 --output -; echo status $? >&2; } | head -c 1880";
    Run shell =
        coppice.startWith(
            Tools.require("sh"),
            Map.of(),
            "-c",
            script,
            Coppice.HOME.resolve("bin/coppice"),
            source.link());

    shell.exit();
    packets.end();

    assertThat(shell.stdoutBytes()).hasSize(1880);
    assertThat(shell.stderr()).endsWith("status 0\n").doesNotContain("pipe", "Warning");
  }

  @Test
  void eachLinkThatCannotPlayGetsOneClearLineAndLeavesTheDiskAlone() throws Exception {
    ChannelLink link = ChannelLink.parse(coppice.node("source", "-", "--private").link());
    ChannelLink stranger =
        new ChannelLink(new SigningKey(new byte[32]).channelKey(), link.roots(), null);
    Files.writeString(coppice.file("old.ts"), "precious");

    try (DatagramSocket silent = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      String down = "coppice://" + link.key() + "@127.0.0.1:" + silent.getLocalPort();
      Run waiting = play(down, "--output", "old.ts", "--overwrite", "--wait", "3s");
      assertFails(play(stranger, "--output", "new.ts"), "has no channel with this key");
      assertFails(play(link, "--headless"), "the channel is private, and the link has no secret");
      assertThat(waiting.exit()).isEqualTo(1);
      assertThat(waiting.stderr()).contains("Waiting up to 3 s", "coppice: no answer from");
    }
    assertFails(play(link.text(), "--output", "old.ts"), "old.ts already exists");
    assertFails(play(link.text()), "no display");

    assertThat(coppice.file("old.ts")).hasContent("precious");
    assertThat(coppice.file("new.ts")).doesNotExist();
  }

  private Run play(Object link, String... flags) throws IOException {
    return coppice.start(
        Stream.concat(Stream.of("play", link, "--listen", "127.0.0.1:0"), Stream.of(flags))
            .toArray());
  }

  private static void assertFails(Run run, String cause) throws InterruptedException {
    assertThat(run.exit()).isEqualTo(1);
    assertThat(run.stderr().lines().filter(line -> line.startsWith("coppice: ")))
        .singleElement()
        .asString()
        .contains(cause);
    assertThat(run.stderr()).doesNotContain("Exception");
  }
}
