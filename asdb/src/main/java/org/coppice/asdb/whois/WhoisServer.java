package org.coppice.asdb.whois;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coppice.asdb.IpAddress;

/**
 * A WHOIS server, not yet resolved.
 *
 * @param host a name in lower case, an IPv4 address, or an IPv6 address without brackets
 */
public record WhoisServer(String host, int port) {
  private static final int DEFAULT_PORT = 43;
  private static final Pattern FORM =
      Pattern.compile("(?:\\[([0-9a-f:.]{2,45})]|([a-z0-9][a-z0-9._-]{0,199}))(?::([0-9]{1,5}))?");
  private static final Pattern REGISTRY =
      Pattern.compile("(.*\\.)?((ripe|arin|apnic|lacnic|afrinic|radb)\\.net|iana\\.org)\\.?");

  /** Servers that take RIPE's flags. ARIN's routing registry does, and its main server does not. */
  private static final List<String> OF_RIPES_KIND =
      List.of("ripe.net", "afrinic.net", "apnic.net", "rr.arin.net", "rr.ntt.net", "rr.level3.net");

  /**
   * Reads {@code HOST[:PORT]}.
   *
   * @throws IllegalArgumentException with a message fit to show
   */
  public static WhoisServer parse(String text) {
    Matcher match = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (match.matches()) {
      int port = match.group(3) == null ? DEFAULT_PORT : Integer.parseInt(match.group(3));
      if (port >= 1 && port <= 65_535) {
        return new WhoisServer(match.group(match.group(1) != null ? 1 : 2), port);
      }
    }
    throw new IllegalArgumentException(
        "a WHOIS server must be HOST or HOST:PORT, such as whois.cymru.com or [2001:db8::1]:43");
  }

  /** Whether the server is known to take one address a connection. */
  boolean isRegistry() {
    return REGISTRY.matcher(host).matches() || isOfRipesKind();
  }

  private boolean isOfRipesKind() {
    return OF_RIPES_KIND.stream().anyMatch(this::isIn);
  }

  boolean isIn(String domain) {
    return ("." + host + ".").contains("." + domain + ".");
  }

  String queryFor(IpAddress address) {
    if (isOfRipesKind()) {
      return "-r " + address; // Without it, replies hold personal data and count towards a ban.
    }
    return isIn("arin.net") ? "n + " + address : address.toString();
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host)
        + (port == DEFAULT_PORT ? "" : ":" + port);
  }
}
