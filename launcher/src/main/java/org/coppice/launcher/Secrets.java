package org.coppice.launcher;

import java.util.List;
import java.util.regex.Pattern;

/** An error may repeat a misplaced argument. This takes out what must not reach a log. */
final class Secrets {
  /** In each, the first group stays. A path has only one slash where the argument had two. */
  private static final List<Pattern> FORMS =
      List.of(
          // A link's secret, also if it is mistyped, wrapped or percent-encoded.
          Pattern.compile(
              "(?i)((?::|%3A)[0-9]{1,5}\\s*(?:[/\\\\]|%2F))(?:(?:\\R[> ]*)?[a-z0-9]){31,40}"),
          Pattern.compile("(?i)(@[^/' ]{1,2100}/)[a-z2-7]{16,}"),
          // A stream key, an SRT passphrase, and a camera's password.
          Pattern.compile("(?i)(rtmps?:/++(?!HOST:PORT)[^/'\\s]*/[^/'\\s]+/)[^'\\s]+"),
          Pattern.compile("(?i)(passphrase=)(?!TEXT\\b)[^'\\s]+"),
          Pattern.compile("(?i)((?:rtsps?|https?):/+[^/:'\\s]*:)[^/'\\s]+(?=@)"));

  private Secrets() {}

  static String hide(String message) {
    String shown = message;
    for (Pattern form : FORMS) {
      shown = form.matcher(shown).replaceAll("$1...");
    }
    return shown;
  }
}
