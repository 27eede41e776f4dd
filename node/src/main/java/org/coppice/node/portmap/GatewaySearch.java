package org.coppice.node.portmap;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the router by SSDP. Lamps and televisions answer searches that were not for them, often
 * sooner, so replies are read until one leads to a gateway or the time is up.
 */
final class GatewaySearch {
  /** A little more than the second for which MX lets a device put off its reply. */
  static final Duration ROUND = Duration.ofMillis(1100);

  /** Multicast over Wi-Fi is often lost. */
  private static final int ROUNDS = 3;

  private static final int MAX_DEVICES = 8;
  private static final int MAX_REPLY_BYTES = 2048;
  private static final String SEARCH =
      """
      M-SEARCH * HTTP/1.1\r
      HOST: 239.255.255.250:1900\r
      MAN: "ssdp:discover"\r
      MX: 1\r
      ST: urn:schemas-upnp-org:device:InternetGatewayDevice:1\r
      \r
      """;
  private static final Pattern LOCATION = Pattern.compile("(?im)^location:\\h*(http://\\S+)");
  private static final Pattern TARGET = Pattern.compile("(?im)^st:\\h*(\\S+)");
  private static final Pattern GATEWAY =
      Pattern.compile("(?i).*:(InternetGatewayDevice|WAN(IP|PPP)Connection):\\d+");

  private final List<InetSocketAddress> searchAt;
  private final InetAddress from;
  private final Duration round;
  private final Set<URI> tried = new HashSet<>();
  private IOException failure = new IOException("no answer");

  GatewaySearch(List<InetSocketAddress> searchAt, InetAddress from, Duration round) {
    this.searchAt = searchAt;
    this.from = from;
    this.round = round;
  }

  UpnpService find() throws IOException {
    tried.clear();
    failure = new IOException("no answer");
    try (DatagramSocket socket = new DatagramSocket(0, from)) {
      for (int i = 0; i < ROUNDS; i++) {
        send(socket);
        UpnpService found = listen(socket);
        if (found != null) {
          return found;
        }
      }
    }
    throw failure;
  }

  private void send(DatagramSocket socket) {
    byte[] search = SEARCH.getBytes(StandardCharsets.US_ASCII);
    for (InetSocketAddress target : searchAt) {
      try {
        socket.send(new DatagramPacket(search, search.length, target));
      } catch (IOException noRoute) {
        failure = noRoute;
      }
    }
  }

  private @Nullable UpnpService listen(DatagramSocket socket) throws IOException {
    for (long leftNs = round.toNanos(); leftNs > 0; ) {
      long startNs = System.nanoTime();
      DatagramPacket reply = new DatagramPacket(new byte[MAX_REPLY_BYTES], MAX_REPLY_BYTES);
      socket.setSoTimeout(1 + (int) TimeUnit.NANOSECONDS.toMillis(leftNs));
      try {
        socket.receive(reply);
      } catch (SocketTimeoutException silence) {
        return null;
      }
      URI location = gatewayIn(reply);
      // A device that is slow to describe itself takes no time from those that wait behind it.
      leftNs -= System.nanoTime() - startNs;
      if (location != null && tried.size() < MAX_DEVICES && tried.add(location)) {
        try {
          return UpnpService.describedAt(location);
        } catch (IOException unusable) {
          failure = unusable;
        }
      }
    }
    return null;
  }

  /** Where the device describes itself, unless it says that it is no gateway. */
  private @Nullable URI gatewayIn(DatagramPacket reply) {
    String text = new String(reply.getData(), 0, reply.getLength(), StandardCharsets.ISO_8859_1);
    Matcher target = TARGET.matcher(text);
    if (target.find() && !GATEWAY.matcher(target.group(1)).matches()) {
      return null;
    }
    Matcher header = LOCATION.matcher(text);
    try {
      URI location = URI.create(header.find() ? header.group(1) : "");
      if (reply.getAddress().getHostAddress().equals(location.getHost())
          && location.getPort() <= 65_535) {
        return location;
      }
      failure = new IOException("an answer that points to another host");
    } catch (IllegalArgumentException malformed) {
      failure = new IOException("an unreadable answer", malformed);
    }
    return null;
  }
}
