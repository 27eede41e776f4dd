package org.coppice.node.keys;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coppice.node.text.Failures;
import org.coppice.node.text.TextFile;
import org.coppice.overlay.identity.SigningKey;

/** The seed of a viewer's chat keys: {@code chat.key} in the state folder, made on first use. */
public final class ChatKeyFile {
  private static final int MAX_BYTES = 4000;
  private static final Pattern BODY = Pattern.compile("secret ([0-9a-f]{64})");
  private static final String DAMAGED =
      "it is damaged; restore your copy, or delete it for a new key";

  private ChatKeyFile() {}

  /**
   * Reads the seed.
   *
   * @throws IOException with a message fit to show
   */
  public static byte[] seedIn(Path stateFolder) throws IOException {
    Path path = stateFolder.resolve("chat.key");
    try {
      if (!Files.exists(path)) {
        byte[] seed = new byte[SigningKey.SEED_BYTES];
        new SecureRandom().nextBytes(seed);
        StateFolder.writeIfAbsent(path, format(seed));
      }
      Matcher body =
          BODY.matcher(
              StateFileText.after("coppice-chat-key", TextFile.read(path, MAX_BYTES), DAMAGED));
      if (!body.matches()) {
        throw new IOException(DAMAGED);
      }
      return HexFormat.of().parseHex(body.group(1));
    } catch (IOException failed) {
      throw Failures.of("cannot use the chat key " + path, failed);
    }
  }

  static String format(byte[] seed) {
    return "# Whoever has this file can chat as you. Keep it private.\n"
        + "coppice-chat-key 1\n"
        + ("secret " + HexFormat.of().formatHex(seed) + "\n");
  }
}
