package org.coppice.browser;

import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;

/** The native source of {@code swarm.js}'s pages, on their virtual time. */
final class SwarmSource implements Host {
  static final String TITLE = "Grüezi \"<b>\" \uD83C\uDF33";

  private static final String ADDRESS = "11.0.100.2:7350";
  private static final int STEP_MS = 2;

  /** It arrives at {@code ms}, or was sent then. Its bytes are in Base64. */
  record Datagram(long ms, String peer, String bytes) {}

  /** The pages' datagrams, and what the source does until then: "wait", "publish" or "end". */
  record Turn(long untilMs, String action, List<Datagram> datagrams) {}

  private final Random random = new Random(15);
  private final PeerNames peers = new PeerNames(List.of());
  private final Deque<Datagram> arriving = new ArrayDeque<>();
  private final List<Datagram> sent = new ArrayList<>();
  private final ByteArrayOutputStream published = new ByteArrayOutputStream();
  private final ChannelLink link;
  private final Node node;
  private final Broadcast show;
  private long nowMs;

  SwarmSource(boolean isPrivate) {
    SigningKey key = new SigningKey(randomBytes(SigningKey.SEED_BYTES));
    link =
        new ChannelLink(
            key.channelKey(),
            List.of(HostPort.parse(ADDRESS)),
            isPrivate ? key.channelSecret() : null);
    node = new Node(new NodeConfig(4_000_000, Place.UNKNOWN, randomBytes(32)), this, 0);
    show =
        node.broadcast(
            new BroadcastConfig(key, Layout.DEFAULT, TITLE, isPrivate, true, 0),
            new ChannelListener() {});
  }

  String link() {
    return link.text();
  }

  byte[] published() {
    return published.toByteArray();
  }

  /** Returns what it has sent. A packet a step is 752 kbit/s. */
  List<Datagram> take(Turn turn) {
    arriving.addAll(turn.datagrams());
    sent.clear();
    for (; nowMs < turn.untilMs(); nowMs += STEP_MS) {
      long nowNs = Nanos.millis(nowMs);
      node.setNow(nowNs);
      if (turn.action().equals("publish")) {
        byte[] packet = randomBytes(Broadcast.PACKET_BYTES);
        published.writeBytes(packet);
        show.publish(packet, 0, packet.length);
      } else if (turn.action().equals("end") && nowMs + STEP_MS == turn.untilMs()) {
        show.end();
      }
      while (!arriving.isEmpty() && arriving.peek().ms() <= nowMs) {
        Datagram datagram = arriving.remove();
        Address from = Objects.requireNonNull(peers.address(datagram.peer()));
        node.onDatagram(from, Base64.getDecoder().decode(datagram.bytes()), nowNs);
      }
      node.poll(nowNs);
    }
    return sent;
  }

  private byte[] randomBytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  @Override
  public Kind kind() {
    return Kind.NATIVE;
  }

  @Override
  public void send(Address to, byte[] bytes) {
    sent.add(new Datagram(nowMs, peers.name(to), Base64.getEncoder().encodeToString(bytes)));
  }

  @Override
  public Place locate(Address other) {
    return Place.UNKNOWN;
  }

  @Override
  public boolean isOwn(Address other) {
    return peers.name(other).equals(ADDRESS);
  }
}
