package org.coppice.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.coppice.node.NodeOptions;
import org.coppice.node.udp.Binding;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Place;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConfigFileTest {
  private static final SigningKey KEY = new SigningKey(new byte[32]);
  private static final ChannelKey MIRRORED = new ChannelKey(new byte[32]);
  private static final ChannelLink LINK =
      new ChannelLink(
          KEY.channelKey(), List.of(new HostPort("tv.example", 7350)), KEY.channelSecret());
  private static final String VERSION_1 =
      """
      version = 1
      channels = ["%s"]
      mirror-for = ["%s"]
      upload = "20M"
      quota = "1.5TB"
      quota-day = 15
      listen = ":4000"
      http = "127.0.0.1:4001"
      port-map = true
      country = "ch"
      asn = 559
      asdb = "campus.asdb"
      whois = "whois.example"
      state-dir = "state"
      """
          .formatted(LINK.text(), MIRRORED);

  @TempDir Path folder;

  private RelayConfig load(String text) throws IOException {
    return load(Files.writeString(folder.resolve("relay.toml"), text));
  }

  private static RelayConfig load(Path file) throws IOException {
    return new ConfigFile(file, UnaryOperator.identity()).load();
  }

  @Test
  void bothListsTakeALinkAsItWasPasted() throws IOException {
    String pasted = " = ['Tonight: <" + LINK.text() + ">.']";
    assertThat(load("channels" + pasted).duties()).containsExactly(new Duty.Carry(LINK));
    assertThat(load("mirror-for" + pasted).duties()).containsExactly(new Duty.Mirror(LINK.key()));
  }

  @Test
  void version1IsReadAsItAlwaysWas() throws IOException {
    NodeOptions node =
        new NodeOptions(
            Role.RELAY,
            new Binding(null, 4000, false),
            20_000_000,
            new Binding("127.0.0.1", 4001, false),
            null,
            folder.resolve("campus.asdb"),
            new Place("CH", 559),
            folder.resolve("state"),
            "whois.example",
            true);
    List<Duty> duties = List.of(new Duty.Carry(LINK), new Duty.Mirror(MIRRORED));
    assertThat(load(VERSION_1))
        .isEqualTo(new RelayConfig(node, duties, 1_500_000_000_000L, 15, DirectoryDuty.NONE));
  }

  @Test
  void theSampleHoldsTheDefaults() throws IOException {
    assertThat(load(Path.of("../launcher/src/main/archive/systemd/relay.toml")))
        .isEqualTo(RelayConfig.defaults());
  }

  @Test
  void itMayBeSavedOnWindowsAndSpeltLoosely() throws IOException {
    String loose =
        VERSION_1
            .replace("mirror-for", "Mirror_For")
            .replaceAll("[\\[\\]]", "")
            .replace("559", "'AS559'")
            .replace("= ", "=\u00a0")
            .replace("\n", "\r\n");
    Path file = Files.writeString(folder.resolve("windows.toml"), loose, StandardCharsets.UTF_16);
    assertThat(load(file)).isEqualTo(load(VERSION_1));
  }

  @Test
  void aRelayKeepsNoSecretAndOneDutyForAChannel() throws IOException {
    assertThat(((Duty.Carry) load(VERSION_1).duties().get(0)).link().secret()).isNull();
    assertThat(load("mirror-for = '%s'\nchannels = '%s'".formatted(LINK.key(), LINK)).duties())
        .containsExactly(new Duty.Mirror(LINK.key()));
  }

  @Test
  void aDirectoryNodeNamesOthersAndHidesChannelsByLinkOrKey() throws IOException {
    String text = "directory = ['a.example', '[::1]:9']\nhide = ['%s', '%s']";
    assertThat(load(text.formatted(LINK.text(), MIRRORED)).directory())
        .isEqualTo(
            new DirectoryDuty(
                List.of(new HostPort("a.example", 7350), new HostPort("::1", 9)),
                Set.of(LINK.key(), MIRRORED)));
  }

  @Test
  void everyErrorNamesItsLine() {
    refuses("directory = ['a:1',\n'0.0.0.0:7350']", "line 2: directory: nobody can send to");
    refuses("directory = true", "line 1: directory: give a node's address");
    refuses("\nhide = ['Spam TV']", "line 2: hide: the channel key");
    refuses("\nupload = 50M", "line 2: not valid TOML");
    refuses("upload = '1M'\nupload = '2M'", "line 2: not valid TOML");
    refuses("\n\nuplaod = '1M'", "line 3: uplaod: there is no such setting");
    refuses("# rate\nupload = 50", "line 2: upload: give at least 64k");
    refuses("upload = ['1M']", "line 1: upload: give one value");
    refuses("quota-day = 31", "line 1: quota-day: give a day from 1 to 28");
    refuses("[relay]\nupload = '1M'", "line 1: relay: there is no such setting");
    refuses("novelty = 1\nversion = 2", "line 2: version: this Coppice reads version 1");
    refuses(
        "channels = [\n  '" + LINK + "',\n  # a typo\n  'coppice://abc@host:1',\n]",
        "line 4: channels: the channel key");
    refuses("channels = [" + LINK.text() + "]", "line 1: not valid TOML");
    refuses("channels = " + "[".repeat(100_000), "too deep");
    refuses("#".repeat(300_000), "larger than");
  }

  private void refuses(String text, String message) {
    String secret = LINK.text().substring(LINK.toString().length() + 1);
    assertThatIOException()
        .isThrownBy(() -> load(text))
        .withMessageContainingAll("relay.toml", message)
        .withMessageNotContaining(secret);
  }

  @Test
  void aFileThatIsEmptiedUnderARunningRelayIsRefused() throws IOException {
    Path path = Files.writeString(folder.resolve("relay.toml"), VERSION_1);
    ConfigFile file = new ConfigFile(path, UnaryOperator.identity());
    file.load();
    Files.writeString(path, "");
    assertThatIOException().isThrownBy(file::load).withMessageContaining("is empty");
  }

  @Test
  void aChangeCountsOnceTheEditorHasFinished() throws IOException {
    Path path = Files.writeString(folder.resolve("relay.toml"), "upload = '1M'");
    ConfigFile file = new ConfigFile(path, UnaryOperator.identity());
    file.load();
    assertThat(List.of(file.hasChanged(), file.hasChanged())).containsExactly(false, false);
    Files.writeString(path, "");
    assertThat(file.hasChanged()).isFalse();
    Files.writeString(path, "upload = '20M'");
    assertThat(List.of(file.hasChanged(), file.hasChanged())).containsExactly(false, true);
    file.load();
    assertThat(file.hasChanged()).isFalse();
  }
}
