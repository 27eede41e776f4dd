package org.coppice.asdb.whois;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import org.apache.commons.net.whois.WhoisClient;

/** Carries one query and its reply, within a time and a size. */
final class WhoisTransport {
  static final int MAX_REPLY_BYTES = 1 << 20;

  /** Finds a server's addresses. Tests give their own, so that no referral leaves loopback. */
  interface Directory {
    List<InetSocketAddress> find(WhoisServer server) throws UnknownHostException;
  }

  private final Directory directory;
  private final Duration timeLimit;

  WhoisTransport(Directory directory, Duration timeLimit) {
    this.directory = directory;
    this.timeLimit = timeLimit;
  }

  static WhoisTransport overDns() {
    return new WhoisTransport(
        server ->
            List.of(InetAddress.getAllByName(server.host())).stream()
                .map(address -> new InetSocketAddress(address, server.port()))
                .toList(),
        Duration.ofSeconds(10));
  }

  List<InetSocketAddress> find(WhoisServer server) throws IOException {
    try {
      return directory.find(server);
    } catch (UnknownHostException e) {
      throw new IOException("its name does not resolve", e);
    }
  }

  /** Asks the first of a server's addresses that takes the connection. */
  String exchange(List<InetSocketAddress> addresses, String query) throws IOException {
    long deadlineNs = System.nanoTime() + timeLimit.toNanos();
    WhoisClient client = new WhoisClient();
    try {
      connect(client, addresses, deadlineNs);
      InputStream in = client.getInputStream(false, query, ISO_8859_1.name());
      ByteArrayOutputStream reply = new ByteArrayOutputStream();
      byte[] buffer = new byte[8192];
      for (int count = 0; count >= 0; count = in.read(buffer)) {
        reply.write(buffer, 0, count);
        if (reply.size() > MAX_REPLY_BYTES) {
          throw new IOException("its reply is larger than 1 MB");
        }
        // A server that drips bytes would otherwise renew the timeout for ever.
        client.setSoTimeout(millisLeft(deadlineNs));
      }
      return reply.toString(ISO_8859_1);
    } catch (SocketTimeoutException e) {
      throw new IOException("no whole reply came in " + timeLimit.toSeconds() + " s", e);
    } finally {
      client.disconnect();
    }
  }

  private static void connect(
      WhoisClient client, List<InetSocketAddress> addresses, long deadlineNs) throws IOException {
    for (int i = 0; ; i++) {
      int untried = addresses.size() - i;
      client.setConnectTimeout(Math.max(1, millisLeft(deadlineNs) / untried));
      try {
        client.connect(addresses.get(i).getAddress(), addresses.get(i).getPort());
        return;
      } catch (IOException e) {
        if (untried == 1) {
          throw e;
        }
        client.disconnect();
      }
    }
  }

  private static int millisLeft(long deadlineNs) throws SocketTimeoutException {
    long leftMs = (deadlineNs - System.nanoTime()) / 1_000_000;
    if (leftMs <= 0) {
      throw new SocketTimeoutException();
    }
    return (int) leftMs;
  }
}
