package org.coppice.asdb.whois;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.coppice.asdb.IpAddress;
import org.coppice.asdb.IpRange;
import org.coppice.asdb.Location;
import org.jspecify.annotations.Nullable;

/**
 * Asks one server, and those that it refers to, one connection at a time. It blocks, and belongs to
 * one thread; a node uses {@link WhoisResolver}.
 */
public final class Whois {
  /** The most addresses that one call should bring: they go out as one bulk query. */
  public static final int MAX_BATCH = 1000;

  static final int MAX_REFERRALS = 3;

  private static final List<IpRange> PRIVATE =
      Stream.of(
              "0/8",
              "10/8",
              "100.64/10",
              "127/8",
              "169.254/16",
              "172.16/12",
              "192.168/16",
              "224/3",
              "::/127",
              "fc00::/6")
          .map(IpRange::parse)
          .toList();

  private enum Form {
    BULK,
    SINGLE,
    UNTRIED
  }

  /** A failure whose message names the server, which may be one that was referred to. */
  private static final class ServerException extends IOException {
    private static final long serialVersionUID = 1;

    ServerException(WhoisServer server, String what) {
      super("the WHOIS server " + server + " " + what);
    }
  }

  private interface Reading<T> {
    T read(String reply) throws IOException;
  }

  private final WhoisServer server;
  private final WhoisCache cache;
  private final WhoisTransport transport;
  private final Duration spacing;
  private final Consumer<String> warnings;
  private Form form;
  private boolean isLocal;
  private boolean hasWarnedOfCache;
  private long nextQueryNs = System.nanoTime();

  /** The cache goes under {@code stateDir}. Trouble with it is a warning, not a failure. */
  public Whois(WhoisServer server, Path stateDir, Consumer<String> warnings) {
    this(
        server,
        new WhoisCache(stateDir, server, InstantSource.system()),
        WhoisTransport.overDns(),
        Duration.ofSeconds(1),
        warnings);
  }

  Whois(
      WhoisServer server,
      WhoisCache cache,
      WhoisTransport transport,
      Duration spacing,
      Consumer<String> warnings) {
    this.server = server;
    this.cache = cache;
    this.transport = transport;
    this.spacing = spacing;
    this.warnings = warnings;
    this.form = server.isIn("cymru.com") ? Form.BULK : Form.UNTRIED;
    if (server.isRegistry()) {
      form = Form.SINGLE;
    }
  }

  /** Safe on any thread, and never blocks. */
  @Nullable Location cached(IpAddress address) {
    return cache.get(address);
  }

  /** Gives an answer for every address, from the cache where it can. */
  public Map<IpAddress, WhoisAnswer> ask(Collection<IpAddress> addresses) {
    try {
      cache.load();
    } catch (IOException e) {
      warnOfCache(e);
    }
    Map<IpAddress, WhoisAnswer> answers = new HashMap<>();
    List<IpAddress> open = new ArrayList<>();
    for (IpAddress address : addresses.stream().distinct().toList()) {
      Location known = cache.get(address);
      if (known == null) {
        open.add(address);
      } else {
        answers.put(address, new WhoisAnswer.Given(known));
      }
    }
    if (open.isEmpty()) {
      return answers;
    }
    try {
      askServer(open, answers);
    } catch (IOException e) {
      open.forEach(address -> answers.putIfAbsent(address, failure(e)));
    }
    try {
      cache.save();
    } catch (IOException e) {
      warnOfCache(e);
    }
    return answers;
  }

  private void askServer(List<IpAddress> open, Map<IpAddress, WhoisAnswer> answers)
      throws IOException {
    isLocal = find(server).stream().allMatch(Whois::isPrivate);
    if (!isLocal) {
      // A public server knows nothing of private addresses, and need not hear of them.
      open.stream().filter(Whois::isPrivate).forEach(a -> learn(a, Location.UNKNOWN, answers));
      open.removeIf(Whois::isPrivate);
    }
    if (form != Form.SINGLE && !open.isEmpty()) {
      askInBulk(open, answers);
    }
    if (form == Form.SINGLE) {
      Map<WhoisServer, IOException> failed = new HashMap<>();
      for (IpAddress address : open) {
        try {
          learn(address, follow(address, failed), answers);
        } catch (ServerException e) {
          answers.put(address, failure(e));
        }
      }
    }
  }

  /** A server of unknown kind is tried in bulk first: a registry just finds no "begin". */
  private void askInBulk(List<IpAddress> open, Map<IpAddress, WhoisAnswer> answers)
      throws IOException {
    exchange(
        server,
        BulkReply.query(open),
        reply -> {
          if (BulkReply.recognises(reply)) {
            form = Form.BULK;
          }
          Map<IpAddress, Location> rows = BulkReply.parse(reply);
          rows.keySet().retainAll(new HashSet<>(open));
          rows.forEach((address, location) -> learn(address, location, answers));
          if (rows.size() < open.size()) {
            RegistryReply.checkNotRefused(reply);
            if (form == Form.BULK) {
              throw new IOException("its reply leaves addresses out");
            }
            form = Form.SINGLE;
          }
          return form;
        });
  }

  /** A server in {@code failed} is not tried again: it would cost its timeout for each address. */
  private Location follow(IpAddress address, Map<WhoisServer, IOException> failed)
      throws IOException {
    Set<WhoisServer> visited = new HashSet<>();
    Location location = Location.UNKNOWN;
    for (WhoisServer next = server; next != null; ) {
      if (failed.containsKey(next)) {
        throw failed.get(next);
      }
      if (!visited.add(next) || visited.size() > 1 + MAX_REFERRALS) {
        throw new ServerException(server, "gives referrals that do not end");
      }
      try {
        RegistryReply reply =
            exchange(next, next.queryFor(address), text -> RegistryReply.parse(text, address));
        location = reply.location().orElse(location);
        next = reply.referral();
      } catch (ServerException e) {
        failed.put(next, e);
        throw e;
      }
    }
    return location;
  }

  private <T> T exchange(WhoisServer target, String query, Reading<T> reading) throws IOException {
    long pauseSeconds = cache.pauseLeftSeconds(target);
    if (pauseSeconds > 0) {
      throw new ServerException(target, "refused a query; try again in " + pauseSeconds + " s");
    }
    List<InetSocketAddress> addresses = find(target);
    if (!isLocal && !target.equals(server) && addresses.stream().anyMatch(Whois::isPrivate)) {
      throw new ServerException(target, "is on a private address, so the referral is ignored");
    }
    if (!addresses.stream().allMatch(Whois::isPrivate)) {
      awaitTurn();
    }
    try {
      return reading.read(fetch(addresses, query));
    } catch (RefusedException e) {
      cache.onRefusal(target);
      throw new ServerException(target, "refused: " + e.getMessage() + "; try again in 5 minutes");
    } catch (IOException e) {
      throw new ServerException(target, "failed: " + e.getMessage());
    }
  }

  private String fetch(List<InetSocketAddress> addresses, String query) throws IOException {
    try {
      return transport.exchange(addresses, query);
    } catch (SocketException e) {
      if (form == Form.UNTRIED && !(e instanceof ConnectException)) {
        return ""; // A registry that closes after the first line of a bulk query resets the rest.
      }
      throw e;
    }
  }

  private List<InetSocketAddress> find(WhoisServer target) throws ServerException {
    try {
      return transport.find(target);
    } catch (IOException e) {
      throw new ServerException(target, "failed: " + e.getMessage());
    }
  }

  private void awaitTurn() throws InterruptedIOException {
    try {
      TimeUnit.NANOSECONDS.sleep(nextQueryNs - System.nanoTime());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("the WHOIS query was interrupted");
    }
    nextQueryNs = System.nanoTime() + spacing.toNanos();
  }

  private void learn(IpAddress address, Location location, Map<IpAddress, WhoisAnswer> answers) {
    cache.put(address, location);
    answers.put(address, new WhoisAnswer.Given(location));
  }

  private void warnOfCache(IOException trouble) {
    if (!hasWarnedOfCache) {
      hasWarnedOfCache = true;
      warnings.accept(String.valueOf(trouble.getMessage()));
    }
  }

  private static WhoisAnswer failure(IOException cause) {
    return new WhoisAnswer.Failed(String.valueOf(cause.getMessage()));
  }

  private static boolean isPrivate(InetSocketAddress socket) {
    return isPrivate(IpAddress.of(socket.getAddress().getAddress()));
  }

  private static boolean isPrivate(IpAddress address) {
    return PRIVATE.stream().anyMatch(range -> range.contains(address));
  }
}
