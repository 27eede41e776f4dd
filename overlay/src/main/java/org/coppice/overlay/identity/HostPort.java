package org.coppice.overlay.identity;

/**
 * An address as people write it, not yet resolved.
 *
 * @param host a name, an IPv4 address, or an IPv6 address without brackets
 */
public record HostPort(String host, int port) {
  /**
   * Reads {@code HOST:PORT} or {@code [IPV6]:PORT}. Port 0 passes.
   *
   * @throws IllegalArgumentException with a message fit to show
   */
  public static HostPort parse(String text) {
    String whole = text.strip();
    int colon = whole.lastIndexOf(':');
    String host = whole.substring(0, Math.max(0, colon));
    String port = whole.substring(colon + 1);
    boolean isBracketed = host.startsWith("[") && host.endsWith("]");
    if (isBracketed) {
      host = host.substring(1, host.length() - 1);
    }
    if (!isPort(port) || !(isBracketed ? isIpv6(host) : isName(host))) {
      throw new IllegalArgumentException(
          "an address must be HOST:PORT, such as 192.0.2.1:7350 or [2001:db8::1]:7350");
    }
    return new HostPort(host, Integer.parseInt(port));
  }

  static boolean isPort(String text) {
    return !text.isEmpty()
        && text.length() <= 5
        && text.chars().allMatch(c -> PastedText.isDigit((char) c))
        && Integer.parseInt(text) <= 65_535;
  }

  private static boolean isIpv6(String host) {
    return host.length() >= 2
        && host.length() <= 45
        && host.chars().allMatch(c -> "0123456789abcdefABCDEF:.".indexOf(c) >= 0);
  }

  private static boolean isName(String host) {
    return !host.isEmpty()
        && host.length() <= 253
        && host.chars()
            .allMatch(c -> PastedText.isLetterOrDigit((char) c) || "._-".indexOf(c) >= 0);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
