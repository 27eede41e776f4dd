package org.coppice.overlay.identity;

/**
 * Undoes what chats, mail and editors do to text. Like the rest of the link's parser it uses no
 * regular expressions, as they do not behave alike in a browser's build.
 */
final class PastedText {
  /** Stands for a run of blanks within a line. */
  static final char SPACE = ' ';

  /** Stands for a run of blanks and quote marks that has a line's end in it. */
  static final char BREAK = '\n';

  private static final String LINE_ENDS = "\n\r\u0085\u2028\u2029";
  private static final String ESCAPED = ":/@,.[]_-";

  private PastedText() {}

  /** Drops escapes and invisible characters, and makes each gap one SPACE or one BREAK. */
  static String clean(String pasted) {
    StringBuilder out = new StringBuilder();
    for (int at = 0; at < pasted.length(); at++) {
      char c = pasted.charAt(at);
      if (c == '%' && percentCode(pasted, at) >= 0) {
        c = (char) percentCode(pasted, at);
        at += 2;
      } else if (c == '\\'
          && at + 1 < pasted.length()
          && ESCAPED.indexOf(pasted.charAt(at + 1)) >= 0) {
        continue;
      }
      append(out, c);
    }
    return out.toString();
  }

  private static void append(StringBuilder out, char c) {
    boolean isInGap = out.length() > 0 && isGap(out.charAt(out.length() - 1));
    if (LINE_ENDS.indexOf(c) >= 0) {
      out.setLength(out.length() - (isInGap ? 1 : 0));
      out.append(BREAK);
    } else if (Character.isWhitespace(c) || Character.isSpaceChar(c)) {
      if (!isInGap) {
        out.append(SPACE);
      }
    } else if (Character.getType(c) != Character.FORMAT && !(isInGap && (c == '>' || c == '|'))) {
      out.append(c);
    }
  }

  /** The ASCII character that is percent-encoded here, or a negative number. */
  private static int percentCode(String text, int at) {
    return at + 2 < text.length()
        ? Character.digit(text.charAt(at + 1), 8) << 4 | Character.digit(text.charAt(at + 2), 16)
        : -1;
  }

  static boolean isGap(char c) {
    return c == SPACE || c == BREAK;
  }

  static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  /** Only ASCII counts: a sentence in another script may follow a link with no space. */
  static boolean isLetterOrDigit(char c) {
    return isDigit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  }
}
