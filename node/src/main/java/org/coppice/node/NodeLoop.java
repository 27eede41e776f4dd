package org.coppice.node;

import io.netty.channel.EventLoop;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.coppice.node.udp.Transport;
import org.coppice.node.udp.UdpPort;
import org.coppice.node.webrtc.WebRtcPort;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The thread that owns a {@link Node}, and keeps its calling contract with a real clock. */
final class NodeLoop implements Host, UdpPort.Receiver {
  private static final int MAX_WAITING_COMMANDS = 1024;
  private static final long RETRY_NS = Nanos.millis(10);
  private static final long BUG_REPORT_INTERVAL_NS = Nanos.seconds(60);

  private final long originNs = RunningClock.nowNs();
  private final Semaphore room = new Semaphore(MAX_WAITING_COMMANDS);
  private final Places places;
  private final EventLoop thread;
  private final UdpPort port;
  private final WebRtcPort pages;
  private final Node node;
  private final boolean checksPorts;

  /** Its thread starts with the first page's handshake. */
  private final ExecutorService handshakes =
      Executors.newSingleThreadExecutor(work -> Threads.daemon("handshakes", work));

  private @Nullable Future<?> alarm;
  private long alarmNs = Nanos.NEVER;
  private boolean isPollQueued;
  private boolean isReading;
  private boolean isClosed;
  private long bugs;
  private long bugReportedNs = Nanos.LONG_AGO;

  NodeLoop(NodeOptions options) throws IOException {
    checksPorts = options.role() == Role.RELAY || options.role() == Role.MIRROR;
    places = new Places(options);
    Transport transport = Transport.best();
    thread = transport.newLoop("node");
    try {
      port = new UdpPort(transport, thread, options.listen(), this);
    } catch (IOException failed) {
      release();
      throw failed;
    }
    byte[] seed = new byte[32];
    SecureRandom random = new SecureRandom();
    random.nextBytes(seed);
    pages = new WebRtcPort(new PageHost(), random, nowNs());
    node = new Node(new NodeConfig(options.upload(), options.statedPlace(), seed), this, nowNs());
  }

  /**
   * Call once the node is in a channel. Until then datagrams wait in the socket, so that the
   * viewers of a restarting root are not told that it has no such channel.
   */
  void startReading() {
    run(
        unused -> {
          if (!isReading) {
            isReading = true;
            port.startReading();
          }
        });
  }

  UdpPort port() {
    return port;
  }

  WebRtcPort pages() {
    return pages;
  }

  long nowNs() {
    return RunningClock.nowNs() - originNs;
  }

  /** The exceptions that the node or a listener has thrown. Read it on the node's thread. */
  long bugs() {
    return bugs;
  }

  /** Queues a command. Other threads wait while the queue is full. After closing, does nothing. */
  void run(Consumer<Node> command) {
    int permits = thread.inEventLoop() ? 0 : 1;
    room.acquireUninterruptibly(permits);
    try {
      thread.execute(
          () -> {
            room.release(permits);
            if (!isClosed) {
              obey(command);
            }
          });
    } catch (RejectedExecutionException closed) {
      room.release(permits);
    }
  }

  private void obey(Consumer<Node> command) {
    try {
      node.setNow(nowNs());
      command.accept(node);
    } catch (RuntimeException bug) {
      report(bug);
    }
    pollSoon();
  }

  /** Runs a command and waits for its answer. A node that is closed still answers questions. */
  <T> T call(Function<Node, T> question) {
    if (thread.inEventLoop()) {
      pollSoon();
      return question.apply(node);
    }
    try {
      return CompletableFuture.supplyAsync(
              () -> {
                node.setNow(nowNs());
                pollSoon();
                return question.apply(node);
              },
              thread)
          .join();
    } catch (RejectedExecutionException closed) {
      thread.terminationFuture().awaitUninterruptibly();
      synchronized (this) {
        return question.apply(node);
      }
    } catch (CompletionException failed) {
      throw failed.getCause() instanceof RuntimeException cause ? cause : failed;
    }
  }

  /** One poll serves all the commands that are queued before it. */
  private void pollSoon() {
    if (!isPollQueued && !isClosed) {
      isPollQueued = true;
      thread.execute(
          () -> {
            isPollQueued = false;
            poll();
          });
    }
  }

  private void poll() {
    if (isClosed) {
      return;
    }
    long nextNs;
    try {
      long nowNs = nowNs();
      node.setNow(nowNs);
      // In this order, since what pages are owed leaves through the node's queue.
      long pagesNs = pages.poll(nowNs);
      nextNs = Math.min(pagesNs, node.poll(nowNs));
    } catch (RuntimeException bug) {
      report(bug);
      nextNs = nowNs() + RETRY_NS;
    }
    port.flush();
    // An alarm that rings early costs one idle poll, which is less than moving it every time.
    if (nextNs < alarmNs) {
      if (alarm != null) {
        alarm.cancel(false);
      }
      alarmNs = nextNs;
      alarm = thread.schedule(this::onAlarm, nextNs - nowNs(), TimeUnit.NANOSECONDS);
    }
  }

  private void onAlarm() {
    alarm = null;
    alarmNs = Nanos.NEVER;
    poll();
  }

  @Override
  public void onDatagram(Address from, byte[] datagram) {
    try {
      long nowNs = nowNs();
      if (WebRtcPort.takes(datagram)) {
        node.setNow(nowNs);
        pages.onDatagram(from, datagram, nowNs);
      } else {
        node.onDatagram(from, datagram, nowNs);
      }
    } catch (RuntimeException bug) {
      report(bug);
    }
  }

  @Override
  public void onBatchEnd() {
    poll();
  }

  /** Others depend on this node, so it carries on; and a peer must not be able to flood the log. */
  private void report(RuntimeException bug) {
    bugs++;
    if (nowNs() - bugReportedNs >= BUG_REPORT_INTERVAL_NS) {
      bugReportedNs = nowNs();
      LoggerFactory.getLogger(NodeLoop.class)
          .error("Internal error number {}; the node carries on. Please report it.", bugs, bug);
    }
  }

  @Override
  public void send(Address to, byte[] datagram) {
    byte[] wrapped = to.isPage() ? pages.wrap(to, datagram) : datagram;
    if (wrapped != null) {
      port.send(to.asPlain(), wrapped);
    }
  }

  @Override
  public boolean checksPorts() {
    return checksPorts;
  }

  @Override
  public void sendFromOtherPort(Address to, byte[] datagram) {
    port.sendFromOtherPort(to, datagram);
  }

  @Override
  public Kind kind() {
    return Kind.NATIVE;
  }

  @Override
  public Place locate(Address address) {
    return places.locate(address);
  }

  @Override
  public boolean isOwn(Address address) {
    return port.isOwn(address);
  }

  @Override
  public List<Address> addresses() {
    return port.addresses();
  }

  @Override
  public long calendarMs() {
    return System.currentTimeMillis();
  }

  void close() {
    run(
        unused -> {
          poll();
          pages.close();
          poll();
          isClosed = true;
          port.close();
        });
    release();
  }

  private void release() {
    places.close();
    handshakes.shutdownNow();
    io.netty.util.concurrent.Future<?> stopped = thread.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    if (!thread.inEventLoop()) {
      stopped.awaitUninterruptibly(2, TimeUnit.SECONDS);
    }
  }

  /** Joins the port's WebRTC side to the node. */
  private final class PageHost implements WebRtcPort.Host {
    @Override
    public void sendBeside(Address to, byte[] datagram) {
      node.sendBeside(to, datagram);
    }

    @Override
    public void onMessage(Address page, byte[] message) {
      node.onDatagram(page, message, nowNs());
    }

    @Override
    public void onClosed(Address page) {
      node.onClosed(page);
    }

    @Override
    public void workAside(Supplier<Runnable> work) {
      try {
        handshakes.execute(() -> finish(work.get()));
      } catch (RejectedExecutionException closed) {
        // The node is stopping, and the page will find another.
      }
    }

    private void finish(Runnable rest) {
      run(
          unused -> {
            pages.setNow(nowNs());
            rest.run();
          });
    }
  }
}
