package org.coppice.node.keys;

import java.io.IOException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** How the small files here are read: words in any case and spacing, after a name and a version. */
final class StateFileText {
  private StateFileText() {}

  /**
   * The words after the header, one space apart. Lines that start with # are comments.
   *
   * @param otherwise what is wrong with a text that has no such header
   */
  static String after(String header, String text, String otherwise) throws IOException {
    String words =
        text.lines()
            .filter(line -> !line.strip().startsWith("#"))
            .collect(Collectors.joining(" "))
            .replaceAll("[\\s\\h]+", " ")
            .strip()
            .toLowerCase(Locale.ROOT);
    Matcher start = Pattern.compile(header + " (\\d{1,9})(?: |$)").matcher(words);
    if (!start.lookingAt()) {
      throw new IOException(otherwise);
    }
    if (!start.group(1).equals("1")) {
      throw new IOException("it needs a newer Coppice; upgrade this one");
    }
    return words.substring(start.end());
  }
}
