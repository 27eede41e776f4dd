package org.coppice.node;

import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Announcement;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * A running node's dealings with directories, by the names that flags and links give. Any thread
 * may call it.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The clean-ups cannot fail.
public final class DirectoryAccess {
  private final NodeLoop loop;
  private final Duration lookUpInterval;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();

  /** The node's thread alone uses it. */
  private @Nullable Directory served;

  private @Nullable RootNames seedNames;
  private List<HostPort> seeds = List.of();
  private Set<ChannelKey> hidden = Set.of();

  DirectoryAccess(NodeLoop loop, Duration lookUpInterval) {
    this.loop = loop;
    this.lookUpInterval = lookUpInterval;
  }

  /**
   * Makes this a directory node that joins through the seeds, or with none, stops being one. It
   * changes only what differs from the last call.
   */
  public synchronized void serve(List<HostPort> nextSeeds, Set<ChannelKey> nextHidden) {
    if (nextSeeds.equals(seeds) && nextHidden.equals(hidden)) {
      return;
    }
    seeds = List.copyOf(nextSeeds);
    hidden = Set.copyOf(nextHidden);
    if (seedNames != null) {
      seedNames.stop();
    }
    loop.run(node -> change(node, !nextSeeds.isEmpty(), nextHidden));
    seedNames = follow(seeds, found -> withServed(directory -> directory.setSeeds(found)));
    loop.startReading();
  }

  private void change(Node node, boolean isWanted, Set<ChannelKey> keys) {
    if (isWanted) {
      served = served == null ? node.serveDirectory() : served;
      served.setHidden(keys);
    } else if (served != null) {
      served.leave();
      served = null;
    }
  }

  private void withServed(Consumer<Directory> command) {
    loop.run(node -> Optional.ofNullable(served).ifPresent(command));
  }

  /** Null unless this is a directory node. Only the node's thread may call it, or the result. */
  @Nullable Directory served() {
    return served;
  }

  /** Empty unless this is a directory node. */
  public Optional<Directory.Status> status() {
    return loop.call(node -> Optional.ofNullable(served).map(Directory::status));
  }

  /** Tells a channel of its link's directory nodes, until it is left. */
  void attach(ChannelHandle<?> handle, ChannelLink link) {
    if (!link.directory().isEmpty()) {
      RootNames names = follow(link.directory(), found -> handle.run(it -> it.setDirectory(found)));
      handle.left().thenRun(names::stop);
    }
  }

  /**
   * Keeps a source's record at its link's directory nodes, if that names any.
   *
   * @param ownPort as in {@link Announcement}, like the rest
   */
  public void announce(
      ChannelHandle<Broadcast> handle,
      ChannelLink link,
      int ownPort,
      boolean isListed,
      @Nullable HostPort web) {
    if (!link.directory().isEmpty()) {
      RootNames roots = new RootNames(link.roots(), address -> true, 2);
      follow(
          roots,
          found -> handle.run(it -> it.announce(new Announcement(found, ownPort, isListed, web))));
      handle.left().thenRun(roots::stop);
      attach(handle, link);
    }
  }

  /**
   * Asks a directory node what is on, and waits for the answer.
   *
   * @throws IOException with a message fit to show
   */
  public ChannelList list(HostPort directory, String search) throws IOException {
    if (search.codePointCount(0, search.length()) > ChannelList.MAX_SEARCH_CHARACTERS) {
      throw new IOException(
          "a search has at most " + ChannelList.MAX_SEARCH_CHARACTERS + " characters");
    }
    Address address = resolve(directory);
    CompletableFuture<Optional<ChannelList>> answer = new CompletableFuture<>();
    loop.startReading();
    loop.run(
        node -> node.listChannels(address, search, it -> answer.complete(Optional.ofNullable(it))));
    CompletableFuture.anyOf(answer, closed).join();
    return answer
        .getNow(Optional.empty())
        .orElseThrow(
            () ->
                new IOException(
                    "no directory answers at "
                        + directory
                        + "; give the UDP address of a relay that runs with --directory"));
  }

  private Address resolve(HostPort directory) throws IOException {
    try {
      return Arrays.stream(InetAddress.getAllByName(directory.host()))
          .map(ip -> Address.of(ip.getAddress(), directory.port()))
          .filter(it -> it.scope() != Address.Scope.NONE && loop.port().canSendTo(it))
          .max(Comparator.comparing(Address::isIpv4))
          .orElseThrow(
              () ->
                  new IOException("cannot send to " + directory + "; give one host and its port"));
    } catch (UnknownHostException unknown) {
      throw new IOException("cannot find the host " + directory.host(), unknown);
    }
  }

  private RootNames follow(List<HostPort> hosts, Consumer<List<Address>> onFound) {
    RootNames names = new RootNames(hosts, loop.port()::canSendTo, 1);
    follow(names, onFound);
    return names;
  }

  private void follow(RootNames names, Consumer<List<Address>> onFound) {
    onFound.accept(names.addresses());
    names.follow(InetAddress::getAllByName, lookUpInterval, onFound);
  }

  synchronized void close() {
    closed.complete(null);
    if (seedNames != null) {
      seedNames.stop();
    }
  }
}
