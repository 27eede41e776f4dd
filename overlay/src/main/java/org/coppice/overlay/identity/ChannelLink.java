package org.coppice.overlay.identity;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a broadcaster hands out: {@code coppice://KEY@HOST:PORT[,HOST:PORT]...[/SECRET]}, and then
 * perhaps {@code ?dir=HOST:PORT[,HOST:PORT]...}. Release 0.1.0 ignores all from the {@code ?}.
 *
 * @param roots the source and its mirrors
 * @param secret present if the link opens a private channel
 * @param directory the directory nodes to ask when the roots do not answer
 */
public record ChannelLink(
    ChannelKey key,
    List<HostPort> roots,
    @Nullable ChannelSecret secret,
    List<HostPort> directory) {
  public static final int MAX_ROOTS = 8;
  public static final int MAX_DIRECTORY_NODES = 8;
  public static final int MAX_PASTED_CHARACTERS = 256_000;
  static final String SCHEME = "coppice://";
  static final String DIRECTORY = "dir";

  public ChannelLink(ChannelKey key, List<HostPort> roots, @Nullable ChannelSecret secret) {
    this(key, roots, secret, List.of());
  }

  public ChannelLink {
    roots = List.copyOf(roots);
    if (roots.isEmpty() || roots.size() > MAX_ROOTS) {
      throw new IllegalArgumentException("a link names 1 to " + MAX_ROOTS + " addresses");
    }
    directory = List.copyOf(directory);
    if (directory.size() > MAX_DIRECTORY_NODES) {
      throw new IllegalArgumentException(
          "a link names at most " + MAX_DIRECTORY_NODES + " directory nodes");
    }
    if (Stream.concat(roots.stream(), directory.stream()).anyMatch(it -> it.port() == 0)) {
      throw new IllegalArgumentException("an address in the link has port 0; copy the link again");
    }
  }

  /**
   * Finds the link in whatever was pasted: a sentence, Markdown, quotes or wrapped lines. Unknown
   * parameters after a {@code ?} are dropped, as later versions may use them.
   *
   * @throws IllegalArgumentException with a message that is fit to show and repeats no input
   */
  public static ChannelLink parse(String pasted) {
    List<ChannelLink> links = parseAll(pasted);
    if (links.size() > 1) {
      throw new IllegalArgumentException(
          "there are links to " + links.size() + " channels; give one");
    }
    return links.get(0);
  }

  /**
   * As {@link #parse}, for a text that may name several channels. It gives at least one link, and
   * of a channel's several the fullest. A damaged link among good ones is refused, not left out.
   */
  public static List<ChannelLink> parseAll(String pasted) {
    return LinkFinder.links(pasted);
  }

  /** As {@link #parse}, where only the channel matters and its key alone will do. */
  public static ChannelKey parseKey(String pasted) {
    return LinkFinder.key(pasted);
  }

  public ChannelLink withoutSecret() {
    return new ChannelLink(key, roots, null, directory);
  }

  /** The whole link, with its secret. */
  public String text() {
    return SCHEME
        + key
        + "@"
        + joined(roots)
        + (secret == null ? "" : "/" + secret.text())
        + (directory.isEmpty() ? "" : "?" + DIRECTORY + "=" + joined(directory));
  }

  /** The link without its secret: safe to log, and enough for a relay. */
  @Override
  public String toString() {
    return withoutSecret().text();
  }

  private static String joined(List<HostPort> addresses) {
    return addresses.stream().map(HostPort::toString).collect(Collectors.joining(","));
  }
}
