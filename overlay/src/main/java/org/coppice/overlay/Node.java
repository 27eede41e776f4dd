package org.coppice.overlay;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.Description;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.PortCheck;
import org.coppice.overlay.api.SpareUpload;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.directory.DirectoryContext;
import org.coppice.overlay.directory.DirectoryNode;
import org.coppice.overlay.directory.Inquiries;
import org.coppice.overlay.directory.ListQuery;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.link.Whereabouts;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.reach.PortChecks;
import org.coppice.overlay.reach.Prober;
import org.coppice.overlay.root.Reception;
import org.coppice.overlay.stream.Fragment;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;
import org.jspecify.annotations.Nullable;

/**
 * One node of the overlay, in any number of channels.
 *
 * <p>The calling contract: one thread owns a node and everything that it returns. Time is a
 * monotonic count of nanoseconds from any origin within decades of zero. After a batch of {@link
 * #onDatagram} calls or commands, call {@link #poll}, and call it again by the time that it
 * returns. Commands act at the time last given, so {@link #setNow} goes before them. Datagrams
 * leave only in a poll.
 */
public final class Node {
  private final Host host;
  private final Parts parts;
  private final List<Participant> channels = new ArrayList<>();
  private final PortChecks portChecks;
  private long receivedBytes;
  private @Nullable SpareUpload spare;

  public Node(NodeConfig config, Host host, long nowNs) {
    this.host = host;
    Timers timers = new Timers(nowNs);
    Entropy entropy = new Entropy(config.seed());
    Drops drops = new Drops();
    Uplink uplink =
        new Uplink(
            config.uploadBitsPerSecond(),
            new Pacer(NodeConfig.MIN_UPLOAD, socketOf(host), timers, drops),
            timers);
    Links links = new Links(config, host, entropy, uplink, timers, drops);
    Reception reception = new Reception(links.common(), config.curves(), timers, drops);
    links.spare(reception::hasRoot);
    links.setPorter(reception::refer);
    portChecks = new PortChecks(links, entropy, timers);
    if (host.checksPorts()) {
      Prober.serve(links.common(), uplink.pacer(), timers, drops);
    }
    parts =
        new Parts(
            config,
            host::calendarMs,
            timers,
            entropy,
            uplink,
            links,
            reception,
            drops,
            new Departures(timers),
            new DirectoryContext(
                links,
                new Inquiries(links, timers),
                timers,
                entropy,
                config.curves(),
                host::calendarMs,
                drops),
            new LinkedHashMap<>());
  }

  private static BiConsumer<Address, byte[]> socketOf(Host host) {
    return (to, datagram) -> {
      if (datagram[0] == Wire.PORT_PROBE) {
        host.sendFromOtherPort(to, datagram);
      } else {
        host.send(to, datagram);
      }
    };
  }

  public NodeId id() {
    return parts.links().whereabouts().self().id();
  }

  public void setNow(long nowNs) {
    parts.timers().setNow(nowNs);
  }

  /** Takes one UDP payload of any content. The node keeps the array, and never changes it. */
  public void onDatagram(Address from, byte[] datagram, long nowNs) {
    setNow(nowNs);
    receivedBytes += datagram.length + from.headerBytes();
    try {
      if (datagram.length == 0
          || datagram.length > Wire.MAX_DATAGRAM_BYTES
          || from.scope() == Address.Scope.NONE) {
        parts.drops().count(Drops.Reason.MALFORMED);
      } else if (datagram[0] >= Wire.DIGEST && datagram[0] <= Wire.REPAIR_FRAGMENT) {
        onStreamDatagram(from, datagram);
      } else if (datagram[0] == Wire.PORT_PROBE) {
        portChecks.onProbe(from, datagram);
      } else {
        parts.links().onDatagram(from, datagram);
      }
    } catch (MalformedException e) {
      parts.drops().count(Drops.Reason.MALFORMED);
    }
  }

  /** Runs what is due and sends what the upload limit allows. Returns when to poll again. */
  public long poll(long nowNs) {
    setNow(nowNs);
    // A listener may leave the channel when it gets a block.
    for (Carrier carrier : List.copyOf(parts.carriers().values())) {
      carrier.pipeline().finishBatch();
    }
    long nextTimerNs = parts.timers().runDue();
    parts.links().flush();
    for (Carrier carrier : parts.carriers().values()) {
      carrier.pipeline().flush();
    }
    return Math.min(nextTimerNs, parts.uplink().pacer().flush());
  }

  /**
   * Pages only: this end of the connection with a peer can be described, or has more candidates.
   */
  public void describe(Address peer, Description own) {
    parts.links().signals().describe(peer, own);
  }

  /** The host's WebRTC connection with a peer has ended, so the next message needs a new call. */
  public void onClosed(Address peer) {
    parts.links().onClosed(peer);
  }

  /** Sends a datagram of the host's own, such as a STUN answer, within the upload limit. */
  public void sendBeside(Address to, byte[] datagram) {
    parts.uplink().pacer().send(to, datagram, Priority.CONTROL, Nanos.SECOND);
  }

  /** Becomes a channel's source. Its mirrors are given by {@link Channel#setRoots}. */
  public Broadcast broadcast(BroadcastConfig config, ChannelListener listener) {
    return add(new SourceChannel(parts, config, listener));
  }

  /** Throws an {@link IllegalArgumentException} if the node is in that channel and has not left. */
  public Channel join(Subscription subscription, ChannelListener listener) {
    return add(new JoinedChannel(parts, subscription, listener));
  }

  /** Becomes a directory node. Call it again only after {@link Directory#leave}. */
  public Directory serveDirectory() {
    return new DirectoryNode(parts.directory(), host::isOwn);
  }

  /**
   * Asks a directory node for the channels whose titles hold every word of a search. Throws an
   * {@link IllegalArgumentException} if that is too long.
   *
   * @param then gets null if the node does not answer
   */
  public void listChannels(Address node, String search, Consumer<@Nullable ChannelList> then) {
    ListQuery.run(parts.directory(), node, search, then);
  }

  /**
   * Changes {@link NodeConfig#uploadBitsPerSecond}. Children that no longer fit are handed over.
   */
  public void setUpload(long bitsPerSecond) {
    parts.uplink().setLimit(bitsPerSecond);
  }

  /**
   * Asks a relay whether strangers can send to this node. The result comes within a few seconds, or
   * never.
   */
  public void checkPort(Address helper, Consumer<PortCheck> onResult) {
    portChecks.start(helper, onResult);
  }

  /** The widest scope from which a stranger has called, with no hole punched for it. */
  public Address.Scope calledFrom() {
    return parts.links().whereabouts().calledFrom();
  }

  /** The upload that the channels leave to the host. */
  public SpareUpload spareUpload() {
    if (spare == null) {
      spare = parts.uplink().newSpare();
    }
    return spare;
  }

  public NodeStatus status() {
    channels.removeIf(Participant::hasLeft);
    Whereabouts whereabouts = parts.links().whereabouts();
    Uplink uplink = parts.uplink();
    return new NodeStatus(
        id(),
        whereabouts.self().place(),
        whereabouts.seenAt(),
        whereabouts.reachability(),
        uplink.limit(),
        uplink.usable(),
        uplink.pacer().bitsPerSecond(),
        uplink.pacer().sentBytes(),
        receivedBytes,
        parts.drops().snapshot(),
        parts.links().size(),
        parts.links().size() + channels.stream().mapToInt(Participant::stateEntries).sum(),
        channels.stream().map(Channel::status).toList());
  }

  private <C extends Participant> C add(C channel) {
    channels.removeIf(Participant::hasLeft);
    channels.add(channel);
    return channel;
  }

  private void onStreamDatagram(Address from, byte[] datagram) {
    Carrier carrier = parts.carriers().get(Fragment.tag(datagram));
    Contact peer = parts.links().onStreamDatagram(from, datagram.length);
    if (carrier == null || peer == null) {
      parts
          .drops()
          .count(carrier == null ? Drops.Reason.UNKNOWN_EPOCH : Drops.Reason.UNKNOWN_SENDER);
      if (peer != null) {
        parts.departures().onStray(peer, datagram);
      }
    } else {
      carrier.pipeline().onDatagram(peer, datagram);
    }
  }
}
