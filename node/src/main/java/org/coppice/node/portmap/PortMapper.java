package org.coppice.node.portmap;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.coppice.node.text.Failures;
import org.coppice.node.text.SafeText;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one port mapped on the router for as long as {@link #run} runs. */
public final class PortMapper implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(PortMapper.class);
  private static final long RETRY_MS = 60_000;
  private static final long MIN_RENEWAL_MS = 500;

  private record Mapping(Router router, Router.Lease lease) {}

  private final LocalPort localPort;
  private final Supplier<List<Router>> routers;
  private final CompletableFuture<Optional<Address>> first = new CompletableFuture<>();
  private final CountDownLatch stopping = new CountDownLatch(1);
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile @Nullable Mapping mapping;

  /** The last one granted. After a failed renewal the router may well still hold it. */
  private @Nullable Mapping latest;

  /** For a socket that is bound to {@code local}. */
  public PortMapper(Protocol protocol, InetSocketAddress local) {
    this(new LocalPort(protocol, local.getPort()), () -> onThisNetwork(protocol, local));
  }

  PortMapper(LocalPort localPort, Supplier<List<Router>> routers) {
    this.localPort = localPort;
    this.routers = routers;
  }

  private static List<Router> onThisNetwork(Protocol protocol, InetSocketAddress local) {
    LocalPort wanted = new LocalPort(protocol, local.getPort());
    InetAddress from =
        local.getAddress() instanceof Inet4Address ipv4
            ? ipv4
            : new InetSocketAddress("0.0.0.0", 0).getAddress();
    List<Router> routers = new ArrayList<>();
    List<InetSocketAddress> searchAt = new ArrayList<>();
    DefaultGateway.find()
        .ifPresent(
            gateway -> {
              RouterPort port =
                  new RouterPort(new InetSocketAddress(gateway, RouterPort.NUMBER), from);
              routers.add(new Pcp(port, wanted));
              routers.add(new NatPmp(port, wanted));
              searchAt.add(new InetSocketAddress(gateway, Upnp.SEARCH_PORT));
            });
    searchAt.add(new InetSocketAddress(Upnp.SEARCH_GROUP, Upnp.SEARCH_PORT));
    routers.add(new Upnp(searchAt, from, wanted));
    return routers;
  }

  /** The outcome of the first attempt. */
  public CompletableFuture<Optional<Address>> first() {
    return first.copy();
  }

  /** Where the router forwards from, just now. */
  public Optional<Address> outside() {
    return Optional.ofNullable(mapping).map(held -> held.lease.outside());
  }

  @Override
  public void run() {
    try {
      do {
        refresh();
        first.complete(outside());
      } while (!stopping.await(waitMs(), TimeUnit.MILLISECONDS));
      if (latest != null) {
        latest.router.release(latest.lease);
      }
    } catch (IOException failed) {
      LOG.warn("The router did not release the mapped port: {}", describe(failed));
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    } finally {
      first.complete(Optional.empty());
      stopped.countDown();
    }
  }

  private long waitMs() {
    Mapping held = mapping;
    return held == null
        ? RETRY_MS
        : Math.max(MIN_RENEWAL_MS, Math.min(held.lease.seconds(), Router.LIFETIME_SECONDS) * 500);
  }

  /** Makes or renews the mapping, once. */
  void refresh() {
    Mapping before = mapping;
    List<Router> candidates = new ArrayList<>(routers.get());
    if (before != null) {
      candidates.remove(before.router);
      candidates.add(0, before.router);
    }
    List<String> failures = new ArrayList<>();
    for (Router router : candidates) {
      try {
        Router.Lease lease =
            router.map(latest == null ? localPort.number() : latest.lease.outside().port());
        if (lease.outside().scope() == Address.Scope.NONE) {
          throw new IOException("the router has no outside address");
        }
        latest = new Mapping(router, lease);
        mapping = latest;
        if (before == null || !before.lease.outside().equals(lease.outside())) {
          announce(router, lease.outside());
        }
        return;
      } catch (IOException failed) {
        failures.add(router.protocol() + ": " + describe(failed));
      }
    }
    mapping = null;
    if (before != null || !first.isDone()) {
      LOG.warn(
          "No router mapped {} ({}). Turn on UPnP or NAT-PMP in the router, or forward"
              + " the port by hand.",
          localPort,
          String.join("; ", failures));
    }
  }

  private void announce(Router router, Address outside) {
    LOG.info("The router forwards {} to {} ({})", outside, localPort, router.protocol());
    if (outside.scope() != Address.Scope.PUBLIC) {
      LOG.warn(
          "The router's own address is private, so another NAT stands before it, and the mapping"
              + " does not reach the Internet. A source there needs --mirror.");
    }
  }

  private static String describe(IOException failure) {
    return SafeText.of(Failures.reason(failure), 80);
  }

  /** Releases the mapping, and waits a moment for the router to confirm. */
  public void stop() {
    stopping.countDown();
    try {
      if (!stopped.await(3, TimeUnit.SECONDS)) {
        LOG.debug("The router is slow to answer; any mapping is left to expire");
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }
}
