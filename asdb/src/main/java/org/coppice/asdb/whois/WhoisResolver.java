package org.coppice.asdb.whois;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.coppice.asdb.IpAddress;
import org.coppice.asdb.Location;

/** WHOIS for a running node: lookups never wait, and a thread of its own asks in batches. */
public final class WhoisResolver implements AutoCloseable {
  private final Whois whois;
  private final Duration gathering;
  private final Duration failurePause;
  private final Consumer<String> warnings;
  private final BlockingQueue<IpAddress> queue = new LinkedBlockingQueue<>(Whois.MAX_BATCH);
  private final Set<IpAddress> pending = ConcurrentHashMap.newKeySet();
  private final Thread thread = new Thread(this::work, "whois");

  /** {@code warnings} is called on the resolver's thread, at most about once a minute. */
  public WhoisResolver(WhoisServer server, Path stateDir, Consumer<String> warnings) {
    this(
        new Whois(server, stateDir, warnings),
        Duration.ofMillis(500),
        Duration.ofMinutes(1),
        warnings);
  }

  WhoisResolver(Whois whois, Duration gathering, Duration failurePause, Consumer<String> warnings) {
    this.whois = whois;
    this.gathering = gathering;
    this.failurePause = failurePause;
    this.warnings = warnings;
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Gives what is known of 4 or 16 bytes of address. If that is nothing yet, it gives {@link
   * Location#UNKNOWN} and has the server asked: look again later.
   */
  public Location lookup(byte[] bytes) {
    IpAddress address = IpAddress.of(bytes);
    Location known = whois.cached(address);
    if (known != null) {
      return known;
    }
    if (pending.add(address) && !queue.offer(address)) {
      pending.remove(address);
    }
    return Location.UNKNOWN;
  }

  private void work() {
    try {
      whois.ask(List.of()); // Reads the cache, so that it serves the first lookups.
      while (true) {
        List<IpAddress> batch = new ArrayList<>(List.of(queue.take()));
        Thread.sleep(gathering.toMillis());
        queue.drainTo(batch, Whois.MAX_BATCH - 1);
        for (WhoisAnswer answer : whois.ask(batch).values()) {
          if (answer instanceof WhoisAnswer.Failed failed && !thread.isInterrupted()) {
            warnings.accept(failed.reason());
            Thread.sleep(failurePause.toMillis());
            break;
          }
        }
        batch.forEach(pending::remove);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Does not wait: a query under way ends by its own time limit. */
  @Override
  public void close() {
    thread.interrupt();
  }
}
