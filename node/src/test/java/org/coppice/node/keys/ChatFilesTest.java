package org.coppice.node.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.coppice.overlay.identity.ChannelKey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChatFilesTest {
  private static final ChannelKey CHANNEL = new ChannelKey(new byte[32]);
  private static final String KEY =
      """
      # Whoever has this file can chat as you. Keep it private.
      coppice-chat-key 1
      secret 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f
      """;
  private static final String MUTED =
      """
      # Muted chat senders, one a line.
      coppice-muted 1
      ffeeddccbbaa9988
      0011223344556677
      """;

  @TempDir Path folder;

  private Path muted() {
    return folder.resolve("muted").resolve(CHANNEL.toString());
  }

  @Test
  void aChatKeyIsMadeOnceAndThenKept() throws IOException {
    byte[] seed = ChatKeyFile.seedIn(folder.resolve("new"));

    assertThat(ChatKeyFile.seedIn(folder.resolve("new"))).hasSize(32).isEqualTo(seed);
    assertThat(ChatKeyFile.seedIn(folder)).isNotEqualTo(seed);
  }

  @Test
  void theChatKeysFormatStaysAsItIsHoweverAnEditorSavesIt() throws IOException {
    Path file = folder.resolve("chat.key");
    Files.writeString(file, KEY);
    assertThat(ChatKeyFile.format(ChatKeyFile.seedIn(folder))).isEqualTo(KEY);

    Files.writeString(file, KEY.replace("\n", " \r\n\r\n"), StandardCharsets.UTF_16);
    assertThat(ChatKeyFile.format(ChatKeyFile.seedIn(folder))).isEqualTo(KEY);
  }

  @Test
  void aDamagedOrNewerChatKeyIsRefusedAndLeftAlone() throws IOException {
    Path file = folder.resolve("chat.key");
    Files.writeString(file, KEY.replace("1f", ""));
    assertThatThrownBy(() -> ChatKeyFile.seedIn(folder))
        .hasMessageContainingAll(file.toString(), "damaged");

    Files.writeString(file, KEY.replace("key 1", "key 2"));
    assertThatThrownBy(() -> ChatKeyFile.seedIn(folder)).hasMessageContaining("newer Coppice");
    assertThat(file).content().contains("key 2");
  }

  @Test
  void mutesKeepTheirOrderAndTheirFormat() throws IOException {
    MuteFile file = new MuteFile(folder, CHANNEL);
    assertThat(file.read()).isEmpty();

    file.write(List.of("ffeeddccbbaa9988", "0011223344556677"));
    assertThat(muted()).hasContent(MUTED);
    assertThat(file.read()).containsExactly("ffeeddccbbaa9988", "0011223344556677");

    file.write(List.of());
    assertThat(file.read()).isEmpty();
  }

  @Test
  void aMistypedSenderIsNamed() throws IOException {
    StateFolder.replace(muted(), MUTED.replace("77", "7"));

    assertThatThrownBy(new MuteFile(folder, CHANNEL)::read).hasMessageContaining("sender 2");
  }
}
