package org.coppice.player.window;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.coppice.node.NodeOptions;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MemoryTest {
  private static final String LINK =
      "coppice://" + new ChannelKey(new byte[32]) + "@192.0.2.1:7350";

  /** Version 1 of the file, which every later Coppice must read. */
  private static final String SAVED =
      """
      {
        "version": 1,
        "upload": 2000000,
        "volume": 35,
        "name": "Zoë",
        "recent": [
          {
            "link": "%s",
            "title": "Evening <news>"
          }
        ]
      }
      """
          .formatted(LINK);

  @TempDir Path folder;

  @Test
  void itWritesTheGoldenFile() {
    Memory memory = new Memory(folder);
    memory.setUpload(2_000_000);
    memory.setVolume(35);
    memory.setName("Zoë");
    memory.remember(new Memory.Recent(ChannelLink.parse(LINK), "Evening <news>"));

    assertThat(file()).usingCharset(StandardCharsets.UTF_8).hasContent(SAVED);
  }

  @Test
  void itReadsTheGoldenFileHoweverAnEditorSavedIt() throws IOException {
    for (byte[] bytes :
        List.of(
            SAVED.getBytes(StandardCharsets.UTF_8),
            SAVED.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_16))) {
      Files.write(file(), bytes);
      Memory memory = new Memory(folder);

      assertThat(memory.withUpload(NodeOptions.defaults(Role.PLAYER)).upload())
          .isEqualTo(2_000_000);
      assertThat(memory.volume()).isEqualTo(35);
      assertThat(memory.name()).isEqualTo("Zoë");
      assertThat(memory.recent())
          .containsExactly(new Memory.Recent(ChannelLink.parse(LINK), "Evening <news>"));
    }
  }

  @Test
  void twoWindowsShareOneShortListWithTheLatestFirst() {
    for (int channel : new int[] {1, 2, 3, 4, 5, 6, 7, 3}) {
      byte[] key = new byte[32];
      key[0] = (byte) channel;
      ChannelLink link =
          new ChannelLink(new ChannelKey(key), List.of(new HostPort("host", 1)), null);
      new Memory(folder).remember(new Memory.Recent(link, "" + channel));
    }
    Memory memory = new Memory(folder);
    memory.forget(memory.recent().get(1).link());

    assertThat(memory.recent())
        .extracting(Memory.Recent::title)
        .containsExactly("3", "6", "5", "4", "2");
  }

  @Test
  void aNullCountsAsNoSetting() throws IOException {
    Files.writeString(
        file(), SAVED.replace(": 35", ": null").replace("\"Evening <news>\"", "null"));
    Memory memory = new Memory(folder);

    assertThat(memory.volume()).isEqualTo(100);
    assertThat(memory.recent()).containsExactly(new Memory.Recent(ChannelLink.parse(LINK), ""));
  }

  @Test
  void aDamagedOrNewerFileIsLeftAsItIs() throws IOException {
    for (String text : List.of(SAVED.substring(0, 60), "[]", "{\"version\": 2, \"volume\": 1}")) {
      Files.writeString(file(), text);
      Memory memory = new Memory(folder);
      memory.setVolume(50);

      assertThat(memory.volume()).isEqualTo(100);
      assertThat(Files.readString(file())).isEqualTo(text);
    }
  }

  private Path file() {
    return folder.resolve("player.json");
  }
}
