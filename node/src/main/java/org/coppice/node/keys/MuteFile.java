package org.coppice.node.keys;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import org.coppice.node.text.Failures;
import org.coppice.node.text.TextFile;
import org.coppice.overlay.identity.ChannelKey;

/** The senders whom a channel's broadcaster has muted, kept in the state folder. */
public final class MuteFile {
  private static final int MAX_BYTES = 64_000;
  private static final String WAY_OUT = "; mend it, or delete it to unmute everyone";

  private final Path path;

  public MuteFile(Path stateFolder, ChannelKey channel) {
    path = stateFolder.resolve("muted").resolve(channel.toString());
  }

  /**
   * The first muted first.
   *
   * @throws IOException with a message fit to show
   */
  public List<String> read() throws IOException {
    try {
      return Files.exists(path) ? parse(TextFile.read(path, MAX_BYTES)) : List.of();
    } catch (IOException failed) {
      throw Failures.of("cannot read the muted senders in " + path, failed);
    }
  }

  /**
   * Replaces the list.
   *
   * @throws IOException with a message fit to show
   */
  public void write(Collection<String> senders) throws IOException {
    StringBuilder text = new StringBuilder("# Muted chat senders, one a line.\ncoppice-muted 1\n");
    senders.forEach(sender -> text.append(sender).append('\n'));
    try {
      StateFolder.replace(path, text.toString());
    } catch (IOException failed) {
      throw Failures.of("cannot save the muted senders in " + path, failed);
    }
  }

  private static List<String> parse(String text) throws IOException {
    String words = StateFileText.after("coppice-muted", text, "it lacks its first line" + WAY_OUT);
    List<String> senders = words.isEmpty() ? List.of() : List.of(words.split(" "));
    for (int i = 0; i < senders.size(); i++) {
      if (!senders.get(i).matches("[0-9a-f]{16}")) {
        throw new IOException("sender " + (i + 1) + " is not 16 hex digits" + WAY_OUT);
      }
    }
    return senders;
  }
}
