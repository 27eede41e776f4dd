package org.coppice.node.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.coppice.overlay.identity.ChannelKey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyFileTest {
  /** The first Ed25519 test key of RFC 8032. */
  private static final String SECRET =
      "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60";

  private static final String PUBLIC =
      "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a";

  private static final String VERSION_1 =
      """
      # Whoever has this file can broadcast on the channel. Keep it private, and keep a copy.
      coppice-key 1
      channel 25njqamcweflpvkl73j4szahhihoc4xt3ktcgjnpaingr5yhkenac7bm
      secret 9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60
      """;

  @TempDir Path folder;

  private ChannelKey open(Path file) throws IOException {
    try (KeyFile key = KeyFile.open(file)) {
      return key.key().channelKey();
    }
  }

  @Test
  void version1IsWrittenAndReadAsItAlwaysWas() throws IOException {
    assertThat(KeyFile.format(HexFormat.of().parseHex(SECRET))).isEqualTo(VERSION_1);
    Path file = Files.writeString(folder.resolve("key"), VERSION_1);
    assertThat(open(file).bytes()).asHexString().isEqualToIgnoringCase(PUBLIC);
  }

  @Test
  void aKeySurvivesBeingSavedByNotepad() throws IOException {
    String text = "\ufeff" + VERSION_1.replace("\n", " \r\n");
    Path file = Files.writeString(folder.resolve("key"), text, StandardCharsets.UTF_16LE);
    assertThat(open(file).bytes()).asHexString().isEqualToIgnoringCase(PUBLIC);
  }

  @Test
  void aNewKeyIsItsOwnersAloneAndLasts() throws IOException {
    Path file = folder.resolve("new folder/key");
    assertThat(open(file)).isEqualTo(open(file));
    assumeTrue(
        folder.getFileSystem().supportedFileAttributeViews().contains("posix"),
        "needs POSIX permissions");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void aFileThatIsNoGoodKeyIsRefusedAndLeftAlone() throws IOException {
    refuses("", "not a Coppice key");
    refuses("my thesis", "not a Coppice key");
    refuses(VERSION_1.replace("key 1", "key 2"), "newer Coppice");
    refuses(VERSION_1.replace("7f60", "7f61"), "damaged");
    refuses(VERSION_1.substring(0, VERSION_1.length() - 9), "damaged");
    refuses("x".repeat(5000), "larger than");
  }

  private void refuses(String text, String reason) throws IOException {
    Path file = Files.writeString(folder.resolve("key"), text);
    assertThatIOException()
        .isThrownBy(() -> open(file))
        .withMessageContaining(reason)
        .withMessageNotContaining(SECRET.substring(0, 16));
    assertThat(file).hasContent(text);
  }

  @Test
  void sourcesThatRaceToMakeOneFileAllGetTheWinnersKey() throws Exception {
    CyclicBarrier start = new CyclicBarrier(8);
    Callable<ChannelKey> racer =
        () -> {
          start.await();
          return open(folder.resolve("key"));
        };
    ExecutorService threads = Executors.newCachedThreadPool();
    Set<ChannelKey> keys = new HashSet<>();
    for (Future<ChannelKey> key : threads.invokeAll(Collections.nCopies(8, racer))) {
      keys.add(key.get());
    }
    threads.shutdown();
    assertThat(keys).containsExactly(open(folder.resolve("key")));
    assertThat(folder.toFile().list()).containsExactly("key");
  }

  @Test
  void aKeyInUseIsRefusedUnderAnyNameUntilItsSourceHasGone() throws IOException {
    Path file = Files.writeString(folder.resolve("channel.key"), VERSION_1);
    Path copy = Files.writeString(folder.resolve("copy"), VERSION_1);
    try (KeyFile first = KeyFile.claim(file, folder);
        KeyFile unnamed = KeyFile.claim(folder)) {
      assertThatThrownBy(() -> KeyFile.claim(file, folder.resolve("elsewhere")))
          .hasMessageContaining("already broadcasting");
      assertThatThrownBy(() -> KeyFile.claim(copy, folder))
          .hasMessageContaining("already broadcasting");
      assertThat(unnamed.key().channelKey()).isNotEqualTo(first.key().channelKey());
    }
    KeyFile.claim(copy, folder).close();
    assertThat(file).hasContent(VERSION_1);
  }

  @Test
  void sourcesSideBySideAreDifferentChannelsAndARestartedOneIsTheSame() throws IOException {
    ChannelKey firstKey;
    try (KeyFile first = KeyFile.claim(folder);
        KeyFile second = KeyFile.claim(folder)) {
      firstKey = first.key().channelKey();
      assertThat(second.key().channelKey()).isNotEqualTo(firstKey);
    }
    try (KeyFile restarted = KeyFile.claim(folder)) {
      assertThat(restarted.key().channelKey()).isEqualTo(firstKey);
    }
  }
}
