package org.coppice.overlay.identity;

import static org.coppice.overlay.identity.PastedText.BREAK;
import static org.coppice.overlay.identity.PastedText.SPACE;
import static org.coppice.overlay.identity.PastedText.isDigit;
import static org.coppice.overlay.identity.PastedText.isGap;
import static org.coppice.overlay.identity.PastedText.isLetterOrDigit;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads one link from the {@linkplain PastedText#clean clean} text that follows its scheme, and
 * finds where it ends. A gap may be a wrapped line or the link's end: checksums tell which for the
 * key and the secret, and their shape for the addresses.
 */
final class LinkReader {
  static final String FORM =
      "a link looks like coppice://KEY@HOST:PORT; copy the one that the source prints";

  /** No word of a sentence is this long, so a run of so many letters is part of a link. */
  static final int LONG_WORD = 20;

  private static final char END = 0;

  private final String text;
  private int at;

  LinkReader(String text) {
    this.text = text;
  }

  /** Throws an {@link IllegalArgumentException} whose message repeats no input. */
  ChannelLink read() {
    String letters = letters(ChannelKey.LETTERS);
    if (!take('@')) {
      throw new IllegalArgumentException(
          firstWord().length() < LONG_WORD
              ? FORM
              : "the link is cut off or damaged before its @; copy it again, whole");
    }
    ChannelKey key = ChannelKey.parse(letters);
    return new ChannelLink(key, addresses(), secret(), takeDirectory() ? addresses() : List.of());
  }

  private List<HostPort> addresses() {
    List<HostPort> all = new ArrayList<>();
    for (HostPort next = address(host()); next != null; next = furtherAddress()) {
      all.add(next);
    }
    return all;
  }

  /** Moves to the value of the parameter that names directory nodes, if there is one. */
  private boolean takeDirectory() {
    for (char sign = '?'; take(sign); sign = '&') {
      int start = at;
      String name = letters(ChannelLink.DIRECTORY.length());
      if (name.equalsIgnoreCase(ChannelLink.DIRECTORY) && take('=')) {
        return true;
      }
      at = start;
      while (charAt(at) != END && charAt(at) != '&' && !isGap(charAt(at))) {
        at++;
      }
    }
    return false;
  }

  private boolean isDirectoryAt(int from) {
    int before = at;
    at = from;
    boolean isThere = takeDirectory();
    at = before;
    return isThere;
  }

  /** The letters that come before any gap or sign. */
  String firstWord() {
    return text.substring(0, wordEnd(0));
  }

  /** Whether the text sets out to be a link, and does not just speak of links. */
  boolean isAttempt() {
    at = 0;
    return firstWord().length() >= LONG_WORD
        || (letters(ChannelKey.LETTERS).length() >= 2 * LONG_WORD && take('@'));
  }

  /** Joins words until they have so many letters, or something else than a gap comes. */
  private String letters(int count) {
    StringBuilder letters = new StringBuilder();
    while (letters.length() < count && isLetterOrDigit(charAt(pastGap(at)))) {
      int from = pastGap(at);
      at = wordEnd(from);
      letters.append(text, from, at);
    }
    return letters.toString();
  }

  /** Takes in any line breaks, but only one space: with more it would be a sentence. */
  private String host() {
    at = pastGap(at);
    boolean isBracketed = charAt(at) == '[';
    String signs = isBracketed ? "[]:." : "._-";
    StringBuilder host = new StringBuilder();
    for (int spaces = 0; ; at++) {
      char c = charAt(at);
      if (isLetterOrDigit(c) || signs.indexOf(c) >= 0) {
        host.append(c);
        signs = c == ']' ? "" : signs;
      } else if (c != BREAK && (c != SPACE || spaces++ > 0)) {
        return host.toString();
      }
    }
  }

  private HostPort address(String host) {
    return HostPort.parse(take(':') ? host + ":" + port() : host);
  }

  private String port() {
    int from = pastGap(at);
    at = wordEnd(from);
    String port = text.substring(from, at);
    int end = wordEnd(at + 1);
    if (!isGap(charAt(at)) || end == at + 1) {
      return port;
    }
    String joined = port + text.substring(at + 1, end);
    if (!HostPort.isPort(joined)) {
      return port;
    }
    char next = charAt(end);
    boolean doesLinkGoOn =
        ((next == '/' || next == ',') && isLinkPart(pastGap(end + 1))) || isDirectoryAt(end);
    if (!doesLinkGoOn && charAt(at) == SPACE) {
      return port;
    }
    if (!doesLinkGoOn && hasWordsBeforeBreak(end)) {
      throw new IllegalArgumentException(
          "the number on the line after the link may be part of its port; give the link alone");
    }
    at = end;
    return joined;
  }

  /** Whether a secret or an address seems to start here. */
  private boolean isLinkPart(int from) {
    int end = wordEnd(from);
    return end - from >= LONG_WORD
        || charAt(from) == '['
        || (end > from && ".:-".indexOf(charAt(end)) >= 0 && isLetterOrDigit(charAt(end + 1)));
  }

  private boolean hasWordsBeforeBreak(int from) {
    for (int i = from; i < text.length() && text.charAt(i) != BREAK; i++) {
      if (Character.isLetterOrDigit(text.charAt(i))) {
        return true;
      }
    }
    return false;
  }

  /** The address after a comma, or null if there is no comma or it belongs to a sentence. */
  private @Nullable HostPort furtherAddress() {
    int end = at;
    if (take(',')) {
      int from = pastGap(at);
      String host = host();
      boolean isInOnePiece = at - from == host.length();
      boolean isTight = isInOnePiece && from == end + 1;
      boolean hasPort = charAt(pastGap(at)) == ':' && isDigit(charAt(pastGap(pastGap(at) + 1)));
      if (isFullHost(host) && (hasPort || isTight)) {
        return address(host);
      }
      boolean isBareName = charAt(at) == ':' && isDigit(charAt(at + 1)) && !isNumber(host);
      if (isBareName && isInOnePiece && isNumber(text.substring(at + 1, wordEnd(at + 1)))) {
        HostPort address = address(host);
        if (charAt(at) != ':') {
          return address;
        }
      }
    }
    at = end;
    return null;
  }

  /** An IP address or a name with dots, as a time of day or the words of a sentence are not. */
  private static boolean isFullHost(String host) {
    if (host.startsWith("[")) {
      return host.indexOf(':') > 0;
    }
    int lastDot = host.lastIndexOf('.');
    if (lastDot <= 0 || host.contains("..")) {
      return false;
    }
    return isNumber(host)
        ? host.chars().filter(c -> c == '.').count() == 3
        : !isNumber(host.substring(lastDot + 1));
  }

  private static boolean isNumber(String word) {
    return word.chars().allMatch(c -> c == '.' || isDigit((char) c));
  }

  /** A slash with a gap or no word after it may be the link's end, and then there is no secret. */
  private @Nullable ChannelSecret secret() {
    boolean isTight = charAt(at) == '/' && isLetterOrDigit(charAt(at + 1));
    if (!take('/')) {
      return null;
    }
    boolean isMeant = isTight || wordEnd(pastGap(at)) - pastGap(at) >= LONG_WORD;
    try {
      return ChannelSecret.parse(letters(ChannelSecret.LETTERS));
    } catch (IllegalArgumentException wrong) {
      if (isMeant) {
        throw wrong;
      }
      return null;
    }
  }

  private boolean take(char sign) {
    boolean isNext = charAt(pastGap(at)) == sign;
    if (isNext) {
      at = pastGap(at) + 1;
    }
    return isNext;
  }

  private int pastGap(int from) {
    return isGap(charAt(from)) ? from + 1 : from;
  }

  private int wordEnd(int from) {
    int end = from;
    while (isLetterOrDigit(charAt(end))) {
      end++;
    }
    return end;
  }

  private char charAt(int index) {
    return index < text.length() ? text.charAt(index) : END;
  }
}
