package org.coppice.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.identity.SigningKey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine.Model.CommandSpec;

class LinkArgumentsTest {
  private static final SigningKey KEY = new SigningKey(new byte[32]);
  private static final List<HostPort> ROOTS = List.of(new HostPort("127.0.0.1", 7350));
  private static final ChannelLink PRIVATE =
      new ChannelLink(KEY.channelKey(), ROOTS, KEY.channelSecret());
  private static final ChannelLink OTHER =
      new ChannelLink(new ChannelKey(new byte[32]), ROOTS, null);

  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("links"), text, StandardCharsets.UTF_16);
  }

  @Test
  void aFileMayHaveCommentsAndComeFromNotepad() throws IOException {
    Path file = file("# " + OTHER + "\r\nTonight: <" + PRIVATE.text() + ">\r\n");
    assertThat(LinkArguments.read(file)).isEqualTo(PRIVATE);
  }

  @Test
  void aListServesARelayButNotAPlayer() throws IOException {
    Path file = file(PRIVATE.text() + "\n\n" + OTHER + "\n");
    assertThat(LinkArguments.gather(CommandSpec.create(), List.of(), List.of(file)))
        .containsExactly(PRIVATE, OTHER);
    assertThatIOException()
        .isThrownBy(() -> LinkArguments.read(file))
        .withMessageContainingAll("link file " + file, "links to 2 channels");
  }

  @Test
  void aFileWithoutALinkIsNamed() {
    assertThatIOException()
        .isThrownBy(() -> LinkArguments.read(folder.resolve("none")))
        .withMessageContaining("none: no such file");
    assertThatIOException()
        .isThrownBy(() -> LinkArguments.read(file("\n")))
        .withMessageContaining("empty");
  }

  @Test
  void mirrorForTakesAWholeLink() {
    String[] words = {"relay", "--mirror-for", "<" + PRIVATE.text() + ">"};
    Object keys =
        Main.commandLine(words)
            .parseArgs(words)
            .subcommand()
            .matchedOptionValue("mirror-for", null);
    assertThat(keys).isEqualTo(List.of(KEY.channelKey()));
  }

  @Test
  void anErrorRepeatsNoSecretOfAMisplacedArgument() {
    String secret = PRIVATE.text().substring(PRIVATE.toString().length() + 1);
    assertThat(
            List.of(
                PRIVATE.text(),
                PRIVATE.text().replace("/", "%2F").replace(":", "%3A").replace("@", "%40"),
                PRIVATE + "/" + secret.substring(0, 4) + "\n" + secret.substring(4),
                "rtmp://127.0.0.1/live/" + secret,
                "srt://:9000?passphrase=" + secret,
                "rtsp://me:" + secret + "@camera.example/1"))
        .map(argument -> Secrets.hide("unexpected argument '" + argument + "'"))
        .allSatisfy(shown -> assertThat(shown).contains("...").doesNotContain(secret.substring(8)));
    assertThat(Secrets.hide("use rtmp://HOST:PORT/APP/KEY")).endsWith("/APP/KEY");
  }
}
