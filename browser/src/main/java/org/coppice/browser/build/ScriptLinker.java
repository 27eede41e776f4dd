package org.coppice.browser.build;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Joins a module and those that it imports into one script, which costs a page one request and not
 * twenty. It knows the forms that the page uses, and refuses any other.
 */
public final class ScriptLinker {
  private static final Pattern IMPORT =
      Pattern.compile("import (\\{[\\w, ]+}) from '\\./([a-z]+)\\.js';");

  private static final Pattern EXPORT =
      Pattern.compile("export ((?:const|class|function|async function) (\\w+).*)");

  /**
   * Comments that have their lines to themselves. They would be a fifth of the compressed script.
   */
  private static final Pattern COMMENT =
      Pattern.compile("^ *(//[^\\n]*|/\\*\\*(?s:.*?)\\*/)\\n", Pattern.MULTILINE);

  private final Path folder;
  private final Set<String> begun = new HashSet<>();
  private final Set<String> linked = new HashSet<>();
  private final StringBuilder out = new StringBuilder("const modules = {};\n");

  private ScriptLinker(Path folder) {
    this.folder = folder;
  }

  /** Takes the first module's file, and the file to write. An unchanged one keeps its date. */
  public static void main(String[] args) throws IOException {
    String script = link(Path.of(args[0]));
    Path file = Path.of(args[1]);
    if (!Files.exists(file) || !Files.readString(file).equals(script)) {
      Files.writeString(file, script);
    }
  }

  static String link(Path first) throws IOException {
    ScriptLinker linker = new ScriptLinker(first.toAbsolutePath().resolveSibling(""));
    linker.add(String.valueOf(first.getFileName()).replace(".js", ""));
    return linker.out.toString();
  }

  private void add(String module) throws IOException {
    if (linked.contains(module)) {
      return;
    }
    if (!begun.add(module)) {
      throw new IOException(module + ".js imports itself through other modules");
    }
    StringBuilder body = new StringBuilder();
    List<String> exports = new ArrayList<>();
    String code = COMMENT.matcher(Files.readString(folder.resolve(module + ".js"))).replaceAll("");
    for (String line : code.lines().toList()) {
      Matcher imported = IMPORT.matcher(line);
      Matcher exported = EXPORT.matcher(line);
      if (imported.matches() && !line.contains(" as ")) {
        add(imported.group(2));
        body.append("const %s = modules.%s;".formatted(imported.group(1), imported.group(2)));
      } else if (exported.matches()) {
        exports.add(exported.group(2));
        body.append(exported.group(1));
      } else if (line.startsWith("import ") || line.startsWith("export ")) {
        throw new IOException(module + ".js has a form that cannot be linked: " + line);
      } else {
        body.append(line);
      }
      body.append('\n');
    }
    out.append("\nmodules.").append(module).append(" = (() => {\n").append(body);
    out.append("return { ").append(String.join(", ", exports)).append(" };\n})();\n");
    linked.add(module);
  }
}
