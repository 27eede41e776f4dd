package org.coppice.node.http;

import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * One HTTP request.
 *
 * @param path decoded, without the query
 * @param query the first value of each parameter
 * @param headers by their names in lower case
 */
public record Request(
    String method,
    String path,
    Map<String, String> query,
    Map<String, String> headers,
    byte[] body,
    InetAddress client) {
  public static final int MAX_BODY_BYTES = 16 * 1024;

  private static final Pattern LOCAL_NAME =
      Pattern.compile("(?!localhost$)[a-z0-9_-]+|.+\\.(?:local|lan|internal|home\\.arpa)");

  /** The Host header in lower case and without its port, or empty. */
  String hostName() {
    return headers.getOrDefault("host", "").toLowerCase(Locale.ROOT).replaceFirst(":\\d*$", "");
  }

  /**
   * Whether it is addressed to a name that the public DNS never serves. A scraper or a television
   * knows this host by such a name, but any device on the network can claim one too.
   */
  public boolean isToLocalName() {
    return LOCAL_NAME.matcher(hostName()).matches();
  }

  /**
   * Whether the client has one of this machine's addresses. If that is unknown, the route fails.
   */
  public boolean isFromThisMachine() {
    try {
      return client.isLoopbackAddress() || NetworkInterface.getByInetAddress(client) != null;
    } catch (SocketException cannotTell) {
      throw new UncheckedIOException(cannotTell);
    }
  }
}
