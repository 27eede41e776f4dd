package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.Inspector;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.identity.ChannelSecret;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Wire;

/** A few nodes on virtual time, with one delay and one rate of loss between them all. */
final class Lan {
  static final long STEP_NS = Nanos.millis(2);

  static final long CALENDAR_ORIGIN_MS = 1_800_000_000_000L;

  record Datagram(long atNs, Address from, Address to, byte[] bytes) {}

  final Random random;
  final List<Member> members = new ArrayList<>();
  final List<Stranger> strangers = new ArrayList<>();
  long delayNs = Nanos.millis(20);
  double loss;
  int packetsBetweenStarts = 1000;

  /** What the calendar of each new member showed at the start of time. */
  long calendarOriginMs = CALENDAR_ORIGIN_MS;

  /** Sees each datagram as it leaves, and may change it or return null. */
  Function<Datagram, Datagram> meddler = datagram -> datagram;

  long nowNs;
  private final Deque<Datagram> inFlight = new ArrayDeque<>();
  private final ByteArrayOutputStream published = new ByteArrayOutputStream();
  private final List<Long> packetTimesNs = new ArrayList<>();
  private final Map<ByteBuffer, Boolean> verdicts = new HashMap<>();

  /** Checks each signature once for all members. */
  private final Curves curves =
      new Curves() {
        @Override
        public boolean verify(byte[] key, byte[] message, byte[] signature) {
          return verdicts.computeIfAbsent(
              ByteBuffer.wrap(Sha256.of(key, message, signature)),
              unused -> DIRECT.verify(key, message, signature));
        }

        @Override
        public byte[] agree(byte[] privateKey, byte[] own, byte[] peer) {
          return DIRECT.agree(privateKey, own, peer);
        }
      };

  private Member source;
  private long rate;
  private double owedBytes;

  Lan(long seed) {
    random = new Random(seed);
  }

  Member host(Address address, long upload, Place place) {
    Member member = new Member(address, upload, place);
    members.add(member);
    return member;
  }

  Member host(long upload, Place place) {
    return host(Address.ipv4(0xC6120001 + (members.size() << 8), 7350), upload, place);
  }

  Member source(long upload, Layout layout, boolean isPrivate) {
    return source(host(upload, Place.UNKNOWN), layout, isPrivate);
  }

  /** Kills the source, and starts another at its address. */
  Member restartSource() {
    return restartSource(Layout.DEFAULT);
  }

  Member restartSource(Layout layout) {
    source.isAlive = false;
    return source(
        host(source.address, source.node.status().uploadLimit(), Place.UNKNOWN), layout, false);
  }

  private Member source(Member host, Layout layout, boolean isPrivate) {
    source = host;
    source.channel =
        source.node.broadcast(
            new BroadcastConfig(Golden.KEY, layout, "Test", isPrivate, false, 0), source);
    return source;
  }

  Member source(long upload) {
    return source(upload, Layout.DEFAULT, false);
  }

  Member viewer(long upload) {
    return viewer(upload, Place.UNKNOWN);
  }

  Member viewer(long upload, Place place) {
    return host(upload, place).join(Role.PLAYER, source.address, null);
  }

  Broadcast broadcast() {
    return (Broadcast) source.channel;
  }

  /** Starts numbered packets at this rate once so many viewers have joined. */
  void streamTo(int viewers, long bitsPerSecond) {
    await(() -> broadcast().joined() >= viewers, 10);
    rate = bitsPerSecond;
  }

  /** Ends the stream, lets it drain, and returns all that it held. */
  byte[] end() {
    rate = 0;
    broadcast().end();
    run(2);
    return published.toByteArray();
  }

  void run(double seconds) {
    long untilNs = nowNs + (long) (seconds * Nanos.SECOND);
    while (nowNs < untilNs) {
      step();
    }
  }

  void await(BooleanSupplier condition, double seconds) {
    long untilNs = nowNs + (long) (seconds * Nanos.SECOND);
    while (!condition.getAsBoolean()) {
      assertThat(nowNs).as("virtual time while waiting %s s", seconds).isLessThan(untilNs);
      run(0.02);
    }
  }

  private void step() {
    nowNs += STEP_NS;
    members.forEach(member -> member.node.setNow(member.clockNs()));
    owedBytes += (source != null && source.isAlive ? rate : 0) / 8.0 * STEP_NS / Nanos.SECOND;
    for (; owedBytes >= Broadcast.PACKET_BYTES; owedBytes -= Broadcast.PACKET_BYTES) {
      publishPacket();
    }
    while (!inFlight.isEmpty() && inFlight.peek().atNs() <= nowNs) {
      Datagram datagram = inFlight.poll();
      for (Member member : members) {
        if (member.isAlive && member.isOwn(datagram.to())) {
          member.node.onDatagram(datagram.from(), datagram.bytes(), member.clockNs());
        }
      }
      strangers.forEach(stranger -> stranger.offer(datagram));
    }
    for (Member member : members) {
      if (member.isAlive) {
        member.node.poll(member.clockNs());
      }
    }
    strangers.forEach(Stranger::poll);
  }

  void send(Address from, Address to, byte[] bytes) {
    inFlight.add(new Datagram(nowNs + delayNs, from, to, bytes));
  }

  private void publishPacket() {
    int number = packetTimesNs.size();
    if (number % packetsBetweenStarts == 0) {
      broadcast().markStart(new byte[] {42});
    }
    byte[] packet = new byte[Broadcast.PACKET_BYTES];
    Arrays.fill(packet, (byte) number);
    ByteBuffer.wrap(packet).putInt(number);
    packetTimesNs.add(nowNs);
    published.writeBytes(packet);
    broadcast().publish(packet, 0, packet.length);
  }

  /** A node, its host, and a record of what it did. */
  final class Member implements Host, ChannelListener, Inspector {
    final Node node;
    final ByteArrayOutputStream output = new ByteArrayOutputStream();
    final List<Delivery> deliveries = new ArrayList<>();
    final List<Delivery> previews = new ArrayList<>();
    final List<Long> delaysNs = new ArrayList<>();
    Address address;

    /** A second address, beside one of IPv4. */
    Address ipv6;

    Channel channel;
    boolean isAlive = true;
    boolean hasLeft;

    /** How long its monotonic clock has stood still. */
    long stoppedNs;

    /** What its calendar showed at the start of time, or 0 if it has none. */
    long calendarOriginMs = Lan.this.calendarOriginMs;

    long peakBitsPerSecond;
    private final Deque<Datagram> lastSecond = new ArrayDeque<>();
    private long lastSecondBytes;

    Member(Address address, long upload, Place place) {
      this.address = address;
      byte[] seed = new byte[32];
      random.nextBytes(seed);
      NodeConfig config =
          new NodeConfig(upload, place, seed, curves, EnumSet.allOf(Rung.class), this);
      node = new Node(config, this, nowNs);
    }

    long clockNs() {
      return nowNs - stoppedNs;
    }

    @Override
    public long calendarMs() {
      return calendarOriginMs == 0 ? 0 : calendarOriginMs + nowNs / Nanos.MILLISECOND;
    }

    @Override
    public boolean isChecking() {
      return true;
    }

    @Override
    public void onBrokenRule(String rule) {
      throw new AssertionError(rule);
    }

    @Override
    public boolean isTracing() {
      return Boolean.getBoolean("coppice.trace");
    }

    @Override
    public void onDecision(String decision) {
      System.out.printf("%.3f %.8s %s%n", nowNs / 1e9, node.id(), decision);
    }

    Member join(Role role, Address root, ChannelSecret secret) {
      channel =
          node.join(
              new Subscription(
                  Golden.KEY.channelKey(),
                  role,
                  root == null ? List.of() : List.of(root),
                  secret,
                  1),
              this);
      return this;
    }

    ChannelStatus status() {
      return channel.status();
    }

    void assertGot(byte[] stream) {
      assertThat(stream).isNotEmpty();
      assertThat(Arrays.mismatch(output.toByteArray(), stream))
          .as("first wrong byte")
          .isEqualTo(-1);
    }

    boolean hasAllParentsBut(Member gone) {
      List<ChannelStatus.Edge> parents = status().parents();
      return parents.size() == status().layout().trees()
          && parents.stream().noneMatch(edge -> edge.peer().id().equals(gone.node.id()));
    }

    @Override
    public void send(Address to, byte[] bytes) {
      Address from = to.isSameFamily(address) ? address : ipv6;
      if (from == null) {
        return;
      }
      Datagram datagram = new Datagram(nowNs + delayNs, from, to, bytes);
      lastSecond.add(datagram);
      lastSecondBytes += bytes.length + to.headerBytes();
      while (lastSecond.peek().atNs() <= datagram.atNs() - Nanos.SECOND) {
        lastSecondBytes -= lastSecond.peek().bytes().length + lastSecond.poll().to().headerBytes();
      }
      peakBitsPerSecond = Math.max(peakBitsPerSecond, 8 * lastSecondBytes);
      assertThat(bytes.length).isLessThanOrEqualTo(Wire.MAX_DATAGRAM_BYTES);
      Datagram meddled = meddler.apply(datagram);
      if (meddled != null && random.nextDouble() >= loss) {
        inFlight.add(meddled);
      }
    }

    @Override
    public boolean checksPorts() {
      return true;
    }

    @Override
    public void sendFromOtherPort(Address to, byte[] bytes) {
      Address from = Address.of(address.ip(), address.port() + 1);
      Datagram meddled = meddler.apply(new Datagram(nowNs + delayNs, from, to, bytes));
      if (meddled != null) {
        inFlight.add(meddled);
      }
    }

    @Override
    public Place locate(Address other) {
      return Place.UNKNOWN;
    }

    @Override
    public boolean isOwn(Address other) {
      return other.equals(address) || other.equals(ipv6);
    }

    @Override
    public void onStream(Delivery delivery) {
      deliveries.add(delivery);
      output.writeBytes(delivery.bytes());
      delaysNs.add(nowNs - packetTimesNs.get(ByteBuffer.wrap(delivery.bytes()).getInt()));
    }

    @Override
    public void onPreview(Delivery delivery) {
      previews.add(delivery);
    }

    @Override
    public void onLeft() {
      hasLeft = true;
      isAlive = false;
    }
  }
}
