package org.coppice.player.window;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeSettings;
import org.coppice.node.keys.StateFolder;
import org.coppice.node.text.Failures;
import org.coppice.node.text.SafeText;
import org.coppice.node.text.TextFile;
import org.coppice.overlay.identity.ChannelLink;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What the player remembers between runs, in {@code player.json} in the state folder. A file that
 * it cannot read is left as it is, and then nothing is remembered. Any thread may call it.
 */
final class Memory {
  static final int MAX_RECENT = 6;
  private static final Logger LOG = LoggerFactory.getLogger(Memory.class);
  private static final int VERSION = 1;
  private static final int MAX_BYTES = 100_000;

  /** A channel that has played. Its link keeps its secret, so the file is its owner's alone. */
  record Recent(ChannelLink link, String title) {}

  private final Path file;
  private boolean hasWarned;

  Memory(Path stateDir) {
    file = stateDir.resolve("player.json");
  }

  /** The latest first. */
  List<Recent> recent() {
    return read(Memory::recentIn).orElse(List.of());
  }

  void remember(Recent channel) {
    changeRecent(channel.link(), Stream.of(channel));
  }

  void forget(ChannelLink link) {
    changeRecent(link, Stream.empty());
  }

  /** The options, with the upload limit that the viewer last chose, if any. */
  NodeOptions withUpload(NodeOptions options) {
    return read(json ->
            value(json, "upload", rate -> NodeSettings.with(options, "upload", rate.getAsString())))
        .orElse(options);
  }

  void setUpload(long bitsPerSecond) {
    change(json -> json.addProperty("upload", bitsPerSecond));
  }

  /** In percent. */
  int volume() {
    int saved = read(json -> value(json, "volume", JsonElement::getAsInt)).orElse(100);
    return Math.max(0, Math.min(100, saved));
  }

  void setVolume(int percent) {
    change(json -> json.addProperty("volume", percent));
  }

  String name() {
    return read(json -> text(json, "name")).orElse("");
  }

  void setName(String name) {
    change(json -> json.addProperty("name", name));
  }

  /** The directory node that the viewer last browsed, as they wrote it. */
  String directory() {
    return read(json -> text(json, "directory")).orElse("");
  }

  void setDirectory(String address) {
    change(json -> json.addProperty("directory", address));
  }

  private static List<Recent> recentIn(JsonObject json) {
    List<Recent> recent = new ArrayList<>();
    JsonArray items = value(json, "recent", JsonElement::getAsJsonArray);
    for (JsonElement item : Objects.requireNonNullElseGet(items, JsonArray::new)) {
      JsonObject entry = item.getAsJsonObject();
      recent.add(
          new Recent(ChannelLink.parse(text(entry, "link")), SafeText.of(text(entry, "title"))));
    }
    return recent;
  }

  private static String text(JsonObject json, String name) {
    return Objects.requireNonNullElse(value(json, name, JsonElement::getAsString), "");
  }

  /** Null if the setting is missing or null. */
  private static <T> @Nullable T value(
      JsonObject json, String name, Function<JsonElement, T> reader) {
    JsonElement value = json.get(name);
    try {
      return value == null || value.isJsonNull() ? null : reader.apply(value);
    } catch (RuntimeException wrong) {
      throw new UncheckedIOException(
          new IOException("the value of \"" + name + "\" is not valid; mend or delete it", wrong));
    }
  }

  private void changeRecent(ChannelLink removed, Stream<Recent> first) {
    change(
        json -> {
          JsonArray array = new JsonArray();
          Stream<Recent> others =
              recentIn(json).stream().filter(old -> !old.link().key().equals(removed.key()));
          for (Recent channel : Stream.concat(first, others).limit(MAX_RECENT).toList()) {
            JsonObject entry = new JsonObject();
            entry.addProperty("link", channel.link().text());
            entry.addProperty("title", channel.title());
            array.add(entry);
          }
          json.add("recent", array);
        });
  }

  /** Reads the file afresh, so that several windows keep each other's changes. */
  private synchronized void change(Consumer<JsonObject> edit) {
    try {
      JsonObject json = load();
      edit.accept(json);
      StateFolder.replace(
          file,
          new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create().toJson(json) + "\n");
    } catch (IOException | RuntimeException failed) {
      warn(failed);
    }
  }

  private synchronized <T> Optional<T> read(Function<JsonObject, @Nullable T> part) {
    try {
      return Optional.ofNullable(part.apply(load()));
    } catch (IOException | RuntimeException failed) {
      // Gson has several exceptions for a value of the wrong type.
      warn(failed);
      return Optional.empty();
    }
  }

  private JsonObject load() throws IOException {
    String text = Files.exists(file) ? TextFile.read(file, MAX_BYTES) : "";
    JsonObject json =
        text.isBlank() ? new JsonObject() : JsonParser.parseString(text).getAsJsonObject();
    Integer version = value(json, "version", JsonElement::getAsInt);
    if (version != null && version > VERSION) {
      throw new IOException("a newer Coppice wrote it");
    }
    json.addProperty("version", VERSION);
    return json;
  }

  private void warn(Exception failure) {
    if (!hasWarned) {
      hasWarned = true;
      LOG.warn("Cannot keep settings in {}: {}", SafeText.of(file.toString()), reason(failure));
    }
  }

  private static String reason(Exception failure) {
    Exception cause = failure instanceof UncheckedIOException io ? io.getCause() : failure;
    if (cause instanceof IOException) {
      return Failures.reason(cause);
    }
    Matcher line = Pattern.compile(" at line \\d+").matcher(String.valueOf(failure.getMessage()));
    return "it is damaged" + (line.find() ? line.group() : "") + "; mend or delete it";
  }
}
