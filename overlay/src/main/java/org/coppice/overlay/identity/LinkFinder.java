package org.coppice.overlay.identity;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Finds the links in a pasted text. Every refusal is fit to show, and repeats no input. */
final class LinkFinder {
  private static final int MAX_LINKS = 1024;

  private record Failure(LinkReader reader, IllegalArgumentException cause) {}

  private LinkFinder() {}

  /** One link for each channel, in the text's order. Never empty. */
  static List<ChannelLink> links(String pasted) {
    Map<String, ChannelLink> byKey = new LinkedHashMap<>();
    List<Failure> failures = new ArrayList<>();
    for (String rest : afterSchemes(clean(pasted))) {
      LinkReader reader = new LinkReader(rest);
      try {
        ChannelLink link = reader.read();
        byKey.merge(link.key().toString(), link, LinkFinder::fuller);
      } catch (IllegalArgumentException wrong) {
        failures.add(new Failure(reader, wrong));
      }
    }
    for (Failure failure : failures) {
      // A chat often shortens a link in its label, and has it whole beside that.
      String start = failure.reader.firstWord().toLowerCase(Locale.ROOT);
      boolean isLabel =
          start.length() >= LinkReader.LONG_WORD
              && byKey.keySet().stream().anyMatch(key -> key.startsWith(start));
      if (failure.reader.isAttempt() && !isLabel) {
        throw failure.cause;
      }
    }
    if (byKey.isEmpty()) {
      throw failures.isEmpty()
          ? new IllegalArgumentException(LinkReader.FORM)
          : failures.get(0).cause;
    }
    return List.copyOf(byKey.values());
  }

  /** The key of the one link in the text, or else a key that stands there as a word. */
  static ChannelKey key(String pasted) {
    String text = clean(pasted);
    if (text.indexOf('@') >= 0 && !afterSchemes(text).isEmpty()) {
      return ChannelLink.parse(pasted).key();
    }
    List<String> keys = new ArrayList<>();
    String longest = "";
    for (int from = 0, at = 0; at <= text.length(); at++) {
      if (at == text.length() || !PastedText.isLetterOrDigit(text.charAt(at))) {
        String word = text.substring(from, at).toLowerCase(Locale.ROOT);
        longest = word.length() > longest.length() ? word : longest;
        if (word.length() == ChannelKey.LETTERS) {
          keys.add(word);
        }
        from = at + 1;
      }
    }
    if (keys.stream().distinct().count() > 1) {
      throw new IllegalArgumentException("there are keys of several channels; give one");
    }
    return ChannelKey.parse(keys.isEmpty() ? longest : keys.get(0));
  }

  private static String clean(String pasted) {
    if (pasted.length() > ChannelLink.MAX_PASTED_CHARACTERS) {
      throw new IllegalArgumentException(
          "a link and the text around it have at most "
              + ChannelLink.MAX_PASTED_CHARACTERS
              + " characters");
    }
    return PastedText.clean(pasted);
  }

  private static ChannelLink fuller(ChannelLink first, ChannelLink second) {
    if ((first.secret() == null) != (second.secret() == null)) {
      return first.secret() == null ? second : first;
    }
    return second.text().length() > first.text().length() ? second : first;
  }

  /** What follows each scheme, up to the next. */
  private static List<String> afterSchemes(String text) {
    List<String> parts = new ArrayList<>();
    int from = -1;
    for (int at = 0; at <= text.length(); at++) {
      int end = at == text.length() ? at : schemeEnd(text, at);
      if (end >= 0) {
        if (from >= 0) {
          parts.add(text.substring(from, at));
        }
        from = end;
      }
    }
    if (parts.size() > MAX_LINKS) {
      throw new IllegalArgumentException("there are more than " + MAX_LINKS + " links");
    }
    return parts;
  }

  /** Where a scheme that starts here ends, or -1. A wrapped line may cut it. */
  private static int schemeEnd(String text, int start) {
    int at = start;
    for (int i = 0; i < ChannelLink.SCHEME.length(); i++, at++) {
      if (i > 0 && at < text.length() && PastedText.isGap(text.charAt(at))) {
        at++;
      }
      if (at == text.length()
          || Character.toLowerCase(text.charAt(at)) != ChannelLink.SCHEME.charAt(i)) {
        return -1;
      }
    }
    return at;
  }
}
