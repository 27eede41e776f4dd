package org.coppice.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.coppice.launcher.Coppice.Run;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.identity.SigningKey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A mistake gets one line that names it, nothing on standard output, and the right exit status. */
class UsageIT {
  private static final SigningKey KEY = new SigningKey(new byte[32]);
  private static final String CHANNEL = KEY.channelKey().toString();

  @RegisterExtension final Coppice coppice = new Coppice();

  private void assertRefused(int status, String message, Run run) throws Exception {
    assertThat(run.exit()).as(run::toString).isEqualTo(status);
    assertThat(run.stdout()).isEmpty();
    assertThat(run.stderr()).hasLineCount(1).startsWith("coppice: ").contains(message);
  }

  private Run mirror(Object flag, Object value) throws Exception {
    return coppice.start("relay", "--mirror-for", CHANNEL, flag, value);
  }

  @Test
  void wrongUsageExitsWith2() throws Exception {
    assertRefused(2, "did you mean 'relay'", coppice.start("realy"));
    assertRefused(2, "nothing to relay", coppice.start("relay"));
    assertRefused(
        2,
        "typing mistake",
        coppice.start("relay", "coppice://b" + CHANNEL.substring(1) + "@127.0.0.1:1"));
    assertRefused(2, "'--upload': a capital B means bytes", mirror("--upload", "2MB/s"));
    assertRefused(2, "'--listen': an address must be HOST:PORT", mirror("--listen", "73500"));
    assertRefused(2, "a time has a unit", coppice.start("demo", "--duration", "20"));
  }

  @Test
  void aMisplacedPrivateLinkIsNotEchoedWithItsSecret() throws Exception {
    ChannelLink link =
        new ChannelLink(
            KEY.channelKey(), List.of(new HostPort("127.0.0.1", 1)), KEY.channelSecret());
    Run run = coppice.start("demo", link.text());
    assertRefused(2, link.toString(), run);
    assertThat(run.stderr()).doesNotContain(link.text());
  }

  @Test
  void aFailureExitsWith1() throws Exception {
    InetAddress loopback = InetAddress.getByName("127.0.0.1");
    try (DatagramSocket udp = new DatagramSocket(0, loopback);
        ServerSocket tcp = new ServerSocket(0, 1, loopback)) {
      assertRefused(
          1,
          "UDP port " + udp.getLocalPort() + " is already in use",
          mirror("--listen", "127.0.0.1:" + udp.getLocalPort()));
      assertRefused(
          1,
          "TCP port " + tcp.getLocalPort() + " is already in use",
          coppice.start(
              "relay",
              "--mirror-for",
              CHANNEL,
              "--listen",
              "127.0.0.1:0",
              "--http",
              "127.0.0.1:" + tcp.getLocalPort()));
    }
    assertRefused(1, "missing.toml: no such file", mirror("--config", "missing.toml"));
    Files.writeString(coppice.file("notes.asdb"), "not a table");
    assertRefused(1, "notes.asdb", mirror("--asdb", "notes.asdb"));
    assertRefused(
        1,
        "found no Java",
        coppice.startWith(
            Coppice.HOME.resolve("bin/coppice"),
            Map.of("JAVA_HOME", coppice.file("none").toString()),
            "--version"));
  }

  @Test
  void bashCompletesCommandsAndFlags() throws Exception {
    String script =
        """
        source <("$0" completion)
        offer() {
          COMP_WORDS=(coppice "$@") COMP_CWORD=$# COMP_LINE="coppice $*"
          _complete_coppice
          echo "${COMPREPLY[*]}"
        }
        offer sou
        offer watch --sta
        """;
    Run bash =
        coppice.startWith(
            Tools.require("bash"), Map.of(), "-c", script, Coppice.HOME.resolve("bin/coppice"));
    bash.exit();
    assertThat(bash.stdout().lines()).containsExactly("source", "--stay --state-dir");
  }

  @Test
  void withNoCommandItShowsTheCommands() throws Exception {
    Run run = coppice.start();
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.stderr()).contains("demo", "source", "play", "relay", "monitor");
  }
}
