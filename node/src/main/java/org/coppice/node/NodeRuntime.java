package org.coppice.node;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.coppice.node.http.HttpServer;
import org.coppice.node.http.Response;
import org.coppice.node.http.Routes;
import org.coppice.node.portmap.PortMapper;
import org.coppice.node.portmap.Protocol;
import org.coppice.node.web.WebPort;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.PortCheck;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * A running node. Any thread may call it. Listeners are called on the node's thread, perhaps before
 * the call that gave them returns, and must not block.
 */
public final class NodeRuntime implements AutoCloseable {
  /** The JDK keeps answers for 30 s and failures for 10 s, so few of these reach a name server. */
  private static final Duration LOOK_UP_INTERVAL = Duration.ofSeconds(5);

  private final NodeOptions options;
  private final Routes routes = new Routes();
  private final Map<RootNames, CompletableFuture<Void>> joined = new ConcurrentHashMap<>();
  private final NodeLoop loop;
  private final DirectoryAccess directory;
  private final @Nullable HttpServer http;
  private final @Nullable WebPort web;
  private final Map<Protocol, PortMapper> portMappers = new ConcurrentHashMap<>();
  private final Chores chores;
  private final List<Consumer<Metrics>> moreMetrics = new CopyOnWriteArrayList<>();

  private NodeRuntime(NodeOptions options) throws IOException {
    this.options = options;
    loop = new NodeLoop(options);
    directory = new DirectoryAccess(loop, LOOK_UP_INTERVAL);
    routes.get("/status", request -> Response.json(StatusJson.of(options.role(), status())));
    routes.get("/healthz", request -> health(status()));
    routes.get("/metrics", request -> metrics());
    HttpServer opened = null;
    try {
      opened = options.http() == null ? null : new HttpServer(options.http(), routes);
      web =
          options.web() == null
              ? null
              : new WebPort(options.web(), loop::run, this::udpPortFor, directory::served);
    } catch (IOException failed) {
      if (opened != null) {
        opened.close();
      }
      loop.close();
      throw failed;
    }
    http = opened;
    mapIfWanted(Protocol.UDP, loop.port().bound());
    if (web != null) {
      mapIfWanted(Protocol.TCP, web.bound());
    }
    if (web != null) {
      Warmup.forPages();
    }
    chores = new Chores(loop, options);
    Threads.start("upkeep", chores);
  }

  /**
   * Binds the ports and starts the node.
   *
   * @throws IOException with a message fit to show
   */
  public static NodeRuntime start(NodeOptions options) throws IOException {
    return new NodeRuntime(options);
  }

  private void mapIfWanted(Protocol protocol, InetSocketAddress bound) {
    if (options.portMap()) {
      PortMapper mapper = new PortMapper(protocol, bound);
      portMappers.put(protocol, mapper);
      Threads.start("port-map", mapper);
    }
  }

  /** The port at which a client finds the UDP socket: from outside, the one that is mapped. */
  private int udpPortFor(Address client) {
    return Optional.ofNullable(portMappers.get(Protocol.UDP))
        .filter(mapper -> client.scope() == Address.Scope.PUBLIC && client.isIpv4())
        .flatMap(PortMapper::outside)
        .map(Address::port)
        .orElse(loop.port().bound().getPort());
  }

  private static Response health(NodeStatus status) {
    return status.channels().stream().anyMatch(channel -> channel.state() == ChannelState.LIVE)
        ? Response.text(200, "ok")
        : Response.text(503, "no stream is flowing");
  }

  private Response metrics() {
    Metrics out = new Metrics();
    NodeMetrics.addNode(out, status());
    NodeMetrics.addHost(
        out, loop.call(node -> loop.port().counts()), loop.call(node -> loop.bugs()));
    NodeMetrics.addPages(out, loop.call(node -> loop.pages().counts()));
    web().ifPresent(port -> WebMetrics.add(out, port.counts()));
    moreMetrics.forEach(program -> program.accept(out));
    return out.toResponse();
  }

  /** Adds a program's own values to every scrape of {@code /metrics}, on the HTTP thread. */
  public void addMetrics(Consumer<Metrics> program) {
    moreMetrics.add(program);
  }

  /** Joins as a player or a relay. */
  public ChannelHandle<Channel> join(ChannelLink link, Role role, ChannelListener listener) {
    return subscribe(link, role, 1, RenditionChoice.BEST, listener);
  }

  /** Joins as a player that wants a certain rendition. */
  public ChannelHandle<Channel> play(
      ChannelLink link, RenditionChoice choice, ChannelListener listener) {
    return subscribe(link, Role.PLAYER, 1, choice, listener);
  }

  /** Follows a channel's samples. */
  public ChannelHandle<Channel> monitor(ChannelLink link, double rating, ChannelListener listener) {
    return subscribe(link, Role.MONITOR, rating, RenditionChoice.BEST, listener);
  }

  /** Stands by as a root for the channel, until its source calls. */
  public ChannelHandle<Channel> mirror(ChannelKey key, ChannelListener listener) {
    Subscription subscription = new Subscription(key, Role.MIRROR, List.of(), null, 1);
    return open(names(List.of(), 1), listener, (node, events) -> node.join(subscription, events));
  }

  /** Becomes a channel's source. */
  public ChannelHandle<Broadcast> broadcast(
      BroadcastConfig config, List<HostPort> mirrors, ChannelListener listener) {
    RootNames names = names(mirrors, 1);
    List<Address> known = names.addresses();
    return open(
        names,
        listener,
        (node, events) -> {
          Broadcast broadcast = node.broadcast(config, events);
          broadcast.setRoots(known);
          return broadcast;
        });
  }

  private ChannelHandle<Channel> subscribe(
      ChannelLink link,
      Role role,
      double rating,
      RenditionChoice choice,
      ChannelListener listener) {
    RootNames names = names(link.roots(), 2);
    Subscription subscription =
        new Subscription(link.key(), role, names.addresses(), link.secret(), rating, choice);
    ChannelHandle<Channel> handle =
        open(names, listener, (node, events) -> node.join(subscription, events));
    directory.attach(handle, link);
    return handle;
  }

  private RootNames names(List<HostPort> roots, int addressesPerName) {
    return new RootNames(roots, loop.port()::canSendTo, addressesPerName);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The clean-up cannot fail.
  private <C extends Channel> ChannelHandle<C> open(
      RootNames names, ChannelListener listener, BiFunction<Node, ChannelListener, C> opener) {
    CompletableFuture<Void> left = new CompletableFuture<>();
    C channel = loop.call(node -> opener.apply(node, new LeftWatcher(listener, left)));
    loop.startReading();
    joined.put(names, left);
    left.thenRun(
        () -> {
          names.stop();
          joined.remove(names);
        });
    names.follow(
        InetAddress::getAllByName,
        LOOK_UP_INTERVAL,
        roots -> loop.run(node -> channel.setRoots(roots)));
    return new ChannelHandle<>(loop, channel, names, left);
  }

  public DirectoryAccess directory() {
    return directory;
  }

  public NodeStatus status() {
    return loop.call(Node::status);
  }

  /** Asks a relay whether strangers can send to this node. A result may follow, on its thread. */
  public void checkPort(Address helper, Consumer<PortCheck> onResult) {
    if (loop.port().canSendTo(helper)) {
      loop.run(node -> node.checkPort(helper, onResult));
    }
  }

  /** The widest scope from which a stranger has called this node. */
  public Address.Scope calledFrom() {
    return loop.call(Node::calledFrom);
  }

  /** Changes the upload limit, in bit/s. */
  public void setUpload(long bitsPerSecond) {
    loop.run(node -> node.setUpload(bitsPerSecond));
  }

  public NodeOptions options() {
    return options;
  }

  /**
   * The UDP socket's addresses on this host. Never empty. Public ones come first, then private,
   * then loopback.
   */
  public List<Address> addresses() {
    return loop.port().addresses();
  }

  /**
   * The address that the router first mapped for {@code --port-map}. It completes within a few
   * seconds, and is empty without the flag or if no router would.
   */
  public CompletableFuture<Optional<Address>> mappedAddress(Protocol protocol) {
    PortMapper mapper = portMappers.get(protocol);
    return mapper == null ? CompletableFuture.completedFuture(Optional.empty()) : mapper.first();
  }

  /**
   * Shows a channel on the web port, if there is one, while the channel is public.
   *
   * @param link null for a mirror, which then names itself
   */
  public void offerOnWeb(ChannelHandle<?> handle, @Nullable ChannelLink link) {
    web().ifPresent(port -> port.offer(handle.channel(), link, handle.left()));
  }

  /** The port that serves the public, if there is one. */
  public Optional<WebPort> web() {
    return Optional.ofNullable(web);
  }

  /** Holds {@code /status}, {@code /metrics} and {@code /healthz}; a program adds its own. */
  public Routes routes() {
    return routes;
  }

  /** Where the routes are served, if they are. */
  public Optional<URI> httpUrl() {
    return Optional.ofNullable(http).map(HttpServer::url);
  }

  /** Stops at once. To spare the node's children, {@link ChannelHandle#leave} first. */
  @Override
  public void close() {
    chores.stop();
    directory.close();
    if (http != null) {
      http.close();
    }
    web().ifPresent(WebPort::close);
    loop.close();
    portMappers.values().forEach(PortMapper::stop);
    joined.values().forEach(left -> left.complete(null));
  }
}
