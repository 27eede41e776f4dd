package org.coppice.browser;

import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.identity.ChannelSecret;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.status.StatusDocument;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;
import org.teavm.jso.JSExport;

/**
 * A source and its viewers on virtual time. {@link SwarmTest} compiles it, and reads its report.
 */
public final class Swarm {
  static final int VIEWERS = 6;
  static final String REMARK = "Grüezi \"<b>\" \uD83C\uDF33";

  private static final long STEP_NS = Nanos.millis(2);
  private static final long DELAY_NS = Nanos.millis(10);
  private static final double LOSS = 0.1;
  private static final double FORGED = 0.5;

  private record Datagram(long atNs, Address from, Address to, byte[] bytes) {}

  private final Random random = new Random(15);
  private final List<Member> alive = new ArrayList<>();
  private final Deque<Datagram> inFlight = new ArrayDeque<>();
  private final ByteArrayOutputStream published = new ByteArrayOutputStream();
  private long nowNs;

  /** Returns JSON. */
  @JSExport
  public static String run(boolean isPrivate) {
    return Json.of(new Swarm().broadcast(isPrivate));
  }

  private Map<String, Object> broadcast(boolean isPrivate) {
    SigningKey key = new SigningKey(randomBytes(SigningKey.SEED_BYTES));
    Member source = new Member(4_000_000);
    Broadcast show =
        source.node.broadcast(
            new BroadcastConfig(key, Layout.DEFAULT, REMARK, isPrivate, true, 0), source);
    List<Member> viewers = new ArrayList<>();
    for (int i = 0; i < VIEWERS; i++) {
      ChannelSecret secret = isPrivate ? key.channelSecret() : null;
      Member viewer = new Member(10_000_000);
      viewer.channel =
          viewer.node.join(
              new Subscription(key.channelKey(), Role.PLAYER, List.of(source.address), secret, 1),
              viewer);
      viewers.add(viewer);
    }
    pass(8, () -> {});

    show.markStart(new byte[0]);
    pass(2, () -> publish(show));
    viewers.sort((a, b) -> b.children() - a.children());
    Member liar = viewers.remove(0);
    liar.forges = true;
    pass(2, () -> publish(show));
    viewers.sort((a, b) -> b.children() - a.children());
    Member crashed = viewers.remove(0);
    alive.remove(crashed);
    viewers.get(0).channel.say("Ana", REMARK);
    pass(6, () -> publish(show));
    show.end();
    pass(3, () -> {});
    return Map.of(
        "published", published.size(),
        "orphans", crashed.children(),
        "viewers", viewers.stream().map(Member::report).toList());
  }

  /** A packet a step is 752 kbit/s. */
  private void publish(Broadcast show) {
    byte[] packet = randomBytes(Broadcast.PACKET_BYTES);
    published.write(packet, 0, packet.length);
    show.publish(packet, 0, packet.length);
  }

  private byte[] randomBytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  private void pass(int seconds, Runnable eachStep) {
    for (long untilNs = nowNs + Nanos.seconds(seconds); nowNs < untilNs; nowNs += STEP_NS) {
      alive.forEach(member -> member.node.setNow(nowNs));
      eachStep.run();
      while (!inFlight.isEmpty() && inFlight.peek().atNs() <= nowNs) {
        Datagram datagram = inFlight.poll();
        for (Member member : alive) {
          if (member.isOwn(datagram.to())) {
            member.node.onDatagram(datagram.from(), datagram.bytes(), nowNs);
          }
        }
      }
      alive.forEach(member -> member.node.poll(nowNs));
    }
  }

  private final class Member implements Host, ChannelListener {
    final Address address = new Address(0x2001_0DB8_0000_0000L + (alive.size() << 16), 1, 7350);
    final Node node;
    final ByteArrayOutputStream output = new ByteArrayOutputStream();
    final List<String> heard = new ArrayList<>();
    Channel channel;
    boolean forges;

    Member(long upload) {
      node = new Node(new NodeConfig(upload, Place.UNKNOWN, randomBytes(32)), this, nowNs);
      alive.add(this);
    }

    int children() {
      return channel.status().children().size();
    }

    Map<String, Object> report() {
      return Map.of(
          "exact", Arrays.equals(output.toByteArray(), published.toByteArray()),
          "heard", heard,
          "status", StatusDocument.of(Role.PLAYER, node.status()));
    }

    /** From a liar, a forged copy of a fragment arrives before the real one, or in its place. */
    @Override
    public void send(Address to, byte[] bytes) {
      if (forges && bytes[0] == Wire.FRAGMENT && random.nextDouble() < FORGED) {
        byte[] forged = bytes.clone();
        forged[forged.length / 2] ^= 1;
        inFlight.add(new Datagram(nowNs + DELAY_NS, address, to, forged));
      }
      if (random.nextDouble() >= LOSS) {
        inFlight.add(new Datagram(nowNs + DELAY_NS, address, to, bytes));
      }
    }

    @Override
    public Place locate(Address other) {
      return Place.UNKNOWN;
    }

    @Override
    public boolean isOwn(Address other) {
      return other.equals(address);
    }

    @Override
    public void onStream(Delivery delivery) {
      output.write(delivery.bytes(), 0, delivery.bytes().length);
    }

    @Override
    public void onChat(ChatLine line) {
      heard.add(line.text());
    }
  }
}
