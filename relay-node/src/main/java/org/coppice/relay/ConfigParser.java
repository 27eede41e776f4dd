package org.coppice.relay;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeSettings;
import org.coppice.node.text.SafeText;
import org.coppice.node.text.Units;
import org.coppice.node.udp.WrittenAddress;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** Reads a relay's TOML. Every error names the file and the line. */
final class ConfigParser {
  private static final String KEYS =
      "channels, mirror-for, directory, hide, listen, upload, http, web, quota, quota-day,"
          + " port-map, country, asn, asdb, whois, state-dir, version";

  private final Path file;
  private RelayConfig config = RelayConfig.defaults();
  private int line;

  private ConfigParser(Path file) {
    this.file = file;
  }

  static RelayConfig parse(Path file, String text) throws IOException {
    ConfigParser parser = new ConfigParser(file);
    try {
      parser.readAll(text);
    } catch (IllegalArgumentException wrong) {
      throw new IOException(file + ", line " + parser.line + ": " + wrong.getMessage(), wrong);
    }
    return parser.config;
  }

  private void readAll(String text) {
    // Text copied from a web page often has no-break spaces.
    TomlParseResult toml = Toml.parse(text.replace('\u00a0', ' '));
    if (toml.hasErrors()) {
      TomlParseError error = toml.errors().get(0);
      line = error.position().line();
      throw new IllegalArgumentException(describe(error));
    }
    List<String> keys =
        toml.keySet().stream()
            // A newer file's version is a better message than its first unknown key.
            .sorted(
                Comparator.comparing((String key) -> key.equals("version") ? 0 : lineOf(toml, key)))
            .toList();
    for (String key : keys) {
      line = lineOf(toml, key);
      try {
        read(key.toLowerCase(Locale.ROOT).replace('_', '-'), toml.get(List.of(key)));
      } catch (IllegalArgumentException wrong) {
        throw new IllegalArgumentException(SafeText.of(key, 30) + ": " + wrong.getMessage(), wrong);
      }
    }
  }

  /** The parser quotes what it did not expect, which may be part of a link's secret. */
  private static String describe(TomlParseError error) {
    String message = String.valueOf(error.getMessage()).replaceAll("[A-Za-z2-7]{16,}", "...");
    return "not valid TOML ("
        + SafeText.of(message, 160)
        + "); text needs quotes, as in upload = \"50M\"";
  }

  private static int lineOf(TomlTable table, String key) {
    TomlPosition position = table.inputPositionOf(List.of(key));
    return position == null ? 1 : position.line();
  }

  private void read(String key, @Nullable Object value) {
    switch (key) {
      case "version" -> {
        if (!text(value).equals("1")) {
          throw new IllegalArgumentException("this Coppice reads version 1; upgrade it");
        }
      }
      case "channels" -> addDuties(value, link -> new Duty.Carry(ChannelLink.parse(link)));
      case "mirror-for" -> addDuties(value, id -> new Duty.Mirror(ChannelLink.parseKey(id)));
      case "directory" -> forEach(value, this::addSeed);
      case "hide" -> {
        List<ChannelKey> keys = new ArrayList<>();
        forEach(value, id -> keys.add(ChannelLink.parseKey(id)));
        config = config.withDirectory(config.directory().hiding(keys));
      }
      case "quota" -> config = config.withQuota(Units.parseSize(text(value)), config.quotaDay());
      case "quota-day" -> {
        String day = text(value);
        config =
            config.withQuota(
                config.quotaBytes(), day.matches("[0-9]{1,2}") ? Integer.parseInt(day) : 0);
      }
      case "asdb", "state-dir" -> set(key, besideFile(text(value)));
      case "listen", "upload", "http", "web", "country", "asn", "whois", "port-map" ->
          set(key, text(value));
      default -> throw new IllegalArgumentException("there is no such setting; there are " + KEYS);
    }
  }

  private void set(String key, String text) {
    config = config.withNode(NodeSettings.with(config.node(), key, text));
  }

  private String besideFile(String path) {
    return path.isBlank() ? path : file.toAbsolutePath().resolveSibling(path).toString();
  }

  private void addDuties(@Nullable Object value, Function<String, Duty> parser) {
    forEach(value, item -> config = config.withMoreDuties(List.of(parser.apply(item))));
  }

  private void addSeed(String address) {
    if (address.matches("(?i)true|false|on|off|yes|no")) {
      throw new IllegalArgumentException("give a node's address, as in [\"HOST:7350\"], or []");
    }
    HostPort seed = WrittenAddress.parse(address).orPort(NodeOptions.DEFAULT_PORT);
    config = config.withDirectory(config.directory().withSeeds(List.of(seed)));
  }

  /** Takes a list, or one value in its place. */
  private void forEach(@Nullable Object value, Consumer<String> reader) {
    if (value instanceof TomlArray array) {
      for (int i = 0; i < array.size(); i++) {
        line = array.inputPositionOf(i).line();
        reader.accept(text(array.get(i)));
      }
    } else {
      reader.accept(text(value));
    }
  }

  private static String text(@Nullable Object value) {
    if (value instanceof TomlArray || value instanceof TomlTable) {
      throw new IllegalArgumentException("give one value here, not a list or a table");
    }
    return Objects.toString(value);
  }
}
