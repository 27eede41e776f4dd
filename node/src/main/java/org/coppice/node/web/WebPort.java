package org.coppice.node.web;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.coppice.node.udp.Addresses;
import org.coppice.node.udp.Binding;
import org.coppice.node.udp.Transport;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * The web port's socket and thread. Any thread may call it. However many clients come, it asks the
 * node's thread for upload at most once in a few milliseconds.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Timers end with the thread.
public final class WebPort implements AutoCloseable {
  private static final int MAX_LINE_BYTES = 2048;
  private static final int MAX_HEADER_BYTES = 8192;

  /** What the system holds for a client that does not read would leave later, unpaced. */
  private static final long MAX_UNSENT_BYTES = 16 * 1024;

  private static final int SEND_BUFFER_BYTES = 128 * 1024;
  private static final long GRANT_INTERVAL_MS = 4;
  private static final long SURVEY_INTERVAL_MS = 500;
  private static final String REHEARSED_REQUEST = "GET / HTTP/1.1\r\naccept-encoding: gzip\r\n\r\n";

  private final EventLoop thread = Transport.best().newLoop("web");
  private final List<Survey.Offer> offers = new CopyOnWriteArrayList<>();
  private final WebCounts counts = new WebCounts();
  private final Connections connections = new Connections(counts);
  private final Sender sender = new Sender(this::askForUpload);
  private final Consumer<Consumer<Node>> onNode;
  private final Site site;
  private final InetSocketAddress bound;
  private boolean isAsking;

  /**
   * @param onNode queues a command for the node's thread
   * @param udpPortFor the port at which a client finds the node's UDP socket
   * @param directory the node's part in one, if it has any; called on its thread
   * @throws IOException with a message fit to show
   */
  public WebPort(
      Binding binding,
      Consumer<Consumer<Node>> onNode,
      ToIntFunction<Address> udpPortFor,
      Supplier<@Nullable Directory> directory)
      throws IOException {
    this.onNode = onNode;
    site =
        new Site(
            udpPortFor,
            new PublicHls(onNode, this::execute, counts),
            new DirectoryPage(onNode, this::execute, directory));
    try {
      bound = (InetSocketAddress) binding.bind("TCP", "--web", bootstrap()::bind).localAddress();
    } catch (IOException failed) {
      close();
      throw failed;
    }
    execute(this::rehearse);
    thread.scheduleWithFixedDelay(this::tick, 0, SURVEY_INTERVAL_MS, TimeUnit.MILLISECONDS);
  }

  /** A JVM's first request takes a quarter of a second, which a viewer need not wait for. */
  private void rehearse() {
    EmbeddedChannel nobody = new EmbeddedChannel(new HttpRequestDecoder());
    nobody.writeInbound(Unpooled.copiedBuffer(REHEARSED_REQUEST, StandardCharsets.US_ASCII));
    HttpRequest request = nobody.readInbound();
    site.prepare(new Ask("/", false, request.headers(), Address.NOWHERE, Address.NOWHERE));
    nobody.alloc().directBuffer().release();
    nobody.finishAndReleaseAll();
  }

  private ServerBootstrap bootstrap() {
    ServerBootstrap bootstrap =
        new ServerBootstrap()
            .group(thread)
            .childHandler(
                new ChannelInitializer<SocketChannel>() {
                  @Override
                  protected void initChannel(SocketChannel socket) {
                    accept(socket);
                  }
                });
    return Transport.best() == Transport.EPOLL
        ? bootstrap
            .channel(EpollServerSocketChannel.class)
            .childOption(EpollChannelOption.TCP_NOTSENT_LOWAT, MAX_UNSENT_BYTES)
        : bootstrap
            .channel(NioServerSocketChannel.class)
            .childOption(ChannelOption.SO_SNDBUF, SEND_BUFFER_BYTES);
  }

  private void accept(SocketChannel socket) {
    Connection connection = new Connection(socket, site::answer, sender, counts);
    if (!connections.add(connection, System.nanoTime())) {
      socket.close();
      return;
    }
    socket.closeFuture().addListener(closed -> connections.remove(connection));
    HttpDecoderConfig limits =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_LINE_BYTES)
            .setMaxHeaderSize(MAX_HEADER_BYTES);
    socket.pipeline().addLast(new HttpRequestDecoder(limits), connection);
  }

  private void tick() {
    connections.dropOverdue(System.nanoTime());
    survey();
  }

  private void survey() {
    onNode.accept(
        node -> {
          Survey survey = Survey.of(node, offers);
          execute(() -> site.onSurvey(survey));
        });
  }

  private void askForUpload() {
    if (!isAsking && !sender.isIdle()) {
      isAsking = true;
      int wanted = sender.wanted();
      onNode.accept(
          node -> {
            int granted = node.spareUpload().take(wanted);
            execute(() -> onGrant(granted));
          });
    }
  }

  private void onGrant(int bytes) {
    thread.schedule(
        () -> {
          isAsking = false;
          askForUpload();
        },
        GRANT_INTERVAL_MS,
        TimeUnit.MILLISECONDS);
    sender.spend(bytes);
  }

  private void execute(Runnable work) {
    try {
      thread.execute(work);
    } catch (RejectedExecutionException closed) {
      // The node outlives the port by a moment, and nobody is left to serve.
    }
  }

  /**
   * Lists a channel and serves it as HLS, for as long as it is public and has not been left.
   *
   * @param link null to name this node as the channel's root
   */
  public void offer(Channel channel, @Nullable ChannelLink link, CompletableFuture<Void> left) {
    Survey.Offer offer = new Survey.Offer(channel, link);
    offers.add(offer);
    left.thenRun(() -> offers.remove(offer));
    survey();
  }

  /** Completes when no HLS viewer is left, as when all have fetched the end of the broadcast. */
  public CompletableFuture<Void> drained() {
    CompletableFuture<Void> drained = new CompletableFuture<>();
    execute(() -> completeIfDrained(drained));
    return drained;
  }

  private void completeIfDrained(CompletableFuture<Void> drained) {
    if (counts.hlsViewers() == 0 && !sender.hasViewers()) {
      drained.complete(null);
    } else {
      thread.schedule(() -> completeIfDrained(drained), SURVEY_INTERVAL_MS, TimeUnit.MILLISECONDS);
    }
  }

  public InetSocketAddress bound() {
    return bound;
  }

  /** Where a browser on this host finds it, ending in a slash. */
  public URI url() {
    boolean isAny = bound.getAddress().isAnyLocalAddress();
    return URI.create(
        "http://" + (isAny ? "127.0.0.1:" + bound.getPort() : Addresses.of(bound)) + "/");
  }

  public WebCounts counts() {
    return counts;
  }

  @Override
  public void close() {
    thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
  }
}
