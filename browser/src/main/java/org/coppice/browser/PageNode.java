package org.coppice.browser;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.Description;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.status.StatusDocument;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.SleeplessClock;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.teavm.jso.JSExport;

/** A viewer's node, as its Worker drives it: {@link #wake}, any inputs, then {@link #poll}. */
public final class PageNode {
  /** The rest of a stated upload is for WebRTC's headers, which the overlay does not count. */
  private static final double SHARE_OF_UPLOAD = 0.93;

  private final SleeplessClock clock;
  private final PeerNames peers;
  private final Node node;
  private final Channel channel;
  private long nowNs;

  PageNode(ChannelLink link, byte[] seed, double upload, Surroundings worker) {
    clock =
        new SleeplessClock(
            () -> (long) (worker.monotonicMs() * Nanos.MILLISECOND),
            () -> (long) worker.calendarMs());
    nowNs = clock.read();
    peers = new PeerNames(link.roots());
    NodeConfig config = new NodeConfig(limit(upload), Place.UNKNOWN, seed);
    node = new Node(config, new PageHost(worker, peers), nowNs);
    channel =
        node.join(
            new Subscription(
                link.key(), Role.PLAYER, peers.roots(), link.secret(), 1, RenditionChoice.AUTO),
            new PageListener(worker));
    channel.setDirectory(peers.add(link.directory()));
  }

  private static long limit(double upload) {
    return upload > 0 ? Math.max(NodeConfig.MIN_UPLOAD, Math.round(upload * SHARE_OF_UPLOAD)) : 0;
  }

  @JSExport
  public void wake() {
    nowNs = clock.read();
    node.setNow(nowNs);
  }

  /** Returns the milliseconds until the next poll is due. */
  @JSExport
  public double poll() {
    wake();
    return (double) (Math.min(node.poll(nowNs), nowNs + Nanos.SECOND) - nowNs) / Nanos.MILLISECOND;
  }

  /** Returns whether the poll can wait for more of the stream. */
  @JSExport
  public boolean onDatagram(String peer, byte[] datagram) {
    Address from = peers.address(peer);
    if (from == null || datagram.length == 0) {
      return true;
    }
    node.onDatagram(from, datagram, nowNs);
    return datagram[0] == Wire.FRAGMENT
        || datagram[0] == Wire.DIGEST
        || datagram[0] == Wire.REPAIR_FRAGMENT;
  }

  @JSExport
  public void describe(String peer, String[] candidates, byte[] session) {
    Address address = peers.address(peer);
    if (address != null) {
      List<Address> known =
          Arrays.stream(candidates).map(peers::address).filter(Objects::nonNull).toList();
      node.describe(address, new Description(known, session));
    }
  }

  @JSExport
  public void onClosed(String peer) {
    Address address = peers.address(peer);
    if (address != null) {
      node.onClosed(address);
    }
  }

  /** In bit/s on the line, or 0 to forward nothing. */
  @JSExport
  public void setUpload(double upload) {
    node.setUpload(limit(upload));
  }

  /** Takes "auto", "best" or a rendition's bit/s. */
  @JSExport
  public void choose(String word) {
    channel.choose(
        switch (word) {
          case "auto" -> RenditionChoice.AUTO;
          case "best" -> RenditionChoice.BEST;
          default -> new RenditionChoice.Rate(Long.parseLong(word));
        });
  }

  @JSExport
  public void setChatSeed(byte[] seed) {
    channel.setChatSeed(seed);
  }

  @JSExport
  public boolean isMuted() {
    return channel.isMuted();
  }

  @JSExport
  public boolean say(String name, String text) {
    return channel.say(name, text);
  }

  /** The {@code /status} document, as JSON. */
  @JSExport
  public String status() {
    return Json.of(StatusDocument.of(Role.PLAYER, node.status()));
  }
}
