package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.coppice.overlay.Lan.Datagram;
import org.coppice.overlay.Lan.Member;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.RenditionInput;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.identity.ChannelSecret;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;

/** A source with renditions on a {@link Lan}: 25 frames a second, and a keyframe every 2 s. */
final class Studio {
  static final int FRAMES_A_GROUP = 50;
  private static final long FRAME_NS = Nanos.millis(40);
  private static final int TRANSCODING_FRAMES = 3;
  private static final long MODEM_QUEUE_NS = Nanos.millis(500);

  final Lan lan;
  final Member source;
  final List<RenditionInput> inputs = new ArrayList<>();
  private final List<Long> rates = new ArrayList<>();
  private final List<Integer> firstFrames = new ArrayList<>();
  private final List<Screen> screens = new ArrayList<>();
  private final boolean isPrivate;
  private int frame;

  Studio(long seed, long upload, boolean isPrivate, long first, long... others) {
    this.isPrivate = isPrivate;
    lan = new Lan(seed);
    source = lan.source(upload, Layout.DEFAULT, isPrivate);
    rates.add(first);
    Arrays.stream(others).forEach(this::add);
    lan.meddler = this::throttle;
    // The source measures its stream before anybody comes.
    run(2.1);
  }

  void add(long bitsPerSecond) {
    rates.add(bitsPerSecond);
    firstFrames.add((frame + FRAMES_A_GROUP - 1) / FRAMES_A_GROUP * FRAMES_A_GROUP);
    inputs.add(lan.broadcast().addRendition(bitsPerSecond));
  }

  Screen viewer(long upload, RenditionChoice choice) {
    return viewer(upload, choice, source.address);
  }

  Screen viewer(long upload, RenditionChoice choice, Address root) {
    Screen screen = new Screen(lan.host(upload, Place.UNKNOWN));
    ChannelSecret secret = isPrivate ? Golden.KEY.channelSecret() : null;
    Subscription subscription =
        new Subscription(Golden.KEY.channelKey(), Role.PLAYER, List.of(root), secret, 1, choice);
    screen.member.channel = screen.member.node.join(subscription, screen);
    screens.add(screen);
    return screen;
  }

  void run(double seconds) {
    long untilNs = lan.nowNs + (long) (seconds * Nanos.SECOND);
    while (lan.nowNs < untilNs) {
      if (lan.nowNs >= frame * FRAME_NS) {
        publishFrame();
      }
      screens.forEach(Screen::drainModem);
      lan.run(0.001);
    }
  }

  void await(BooleanSupplier condition, double seconds) {
    long untilNs = lan.nowNs + (long) (seconds * Nanos.SECOND);
    while (!condition.getAsBoolean()) {
      assertThat(lan.nowNs).as("virtual time while waiting %s s", seconds).isLessThan(untilNs);
      run(0.05);
    }
  }

  private void publishFrame() {
    if (frame % FRAMES_A_GROUP == 0) {
      lan.broadcast().markStart(new byte[] {0}, moment(frame));
    }
    byte[] bytes = packets(0, frame);
    lan.broadcast().publish(bytes, 0, bytes.length);
    int late = frame++ - TRANSCODING_FRAMES;
    for (int i = 0; i < inputs.size(); i++) {
      if (late >= firstFrames.get(i)) {
        if (late % FRAMES_A_GROUP == 0) {
          inputs.get(i).markStart(new byte[] {(byte) (i + 1)}, moment(late));
        }
        bytes = packets(i + 1, late);
        inputs.get(i).publish(bytes, 0, bytes.length);
      }
    }
  }

  /** The low 32 bits wrap after a few seconds. */
  private static long moment(int frame) {
    return (1L << 32) + 3600L * (frame - 3 * FRAMES_A_GROUP);
  }

  private int packetsAFrame(int rendition) {
    return (int) Math.max(1, rates.get(rendition) / 25 / 8 / Broadcast.PACKET_BYTES);
  }

  private byte[] packets(int rendition, int ofFrame) {
    ByteBuffer bytes = ByteBuffer.allocate(packetsAFrame(rendition) * Broadcast.PACKET_BYTES);
    for (int i = 0; i < packetsAFrame(rendition); i++) {
      bytes.position(i * Broadcast.PACKET_BYTES).putInt(rendition).putInt(ofFrame).putInt(i);
    }
    return bytes.array();
  }

  private Datagram throttle(Datagram datagram) {
    for (Screen screen : screens) {
      if (screen.downlink > 0 && screen.member.isOwn(datagram.to())) {
        screen.enqueue(datagram);
        return null;
      }
    }
    return datagram;
  }

  /** A viewer, which checks that every packet follows from the one before unless it is told not. */
  final class Screen implements ChannelListener {
    final Member member;

    /** In bit/s, or 0 for no limit. */
    long downlink;

    long modemQueueNs = MODEM_QUEUE_NS;
    int rendition = -1;
    int gaps;
    int switches;
    private final Deque<Datagram> modem = new ArrayDeque<>();
    private long freeNs;
    private int nextFrame;
    private int nextPacket;

    Screen(Member member) {
      this.member = member;
    }

    /** Whether it has been given the frames up to a second ago. */
    boolean isLive() {
      return rendition >= 0 && (frame - nextFrame) * FRAME_NS < Nanos.SECOND;
    }

    boolean plays(int wanted) {
      return isLive() && rendition == wanted;
    }

    @Override
    public void onStream(Delivery delivery) {
      assertThat(delivery.isSwitch())
          .isEqualTo(rendition >= 0 && delivery.rendition() != rendition);
      ByteBuffer bytes = ByteBuffer.wrap(delivery.bytes());
      if (delivery.rendition() != rendition) {
        assertThat(delivery.preamble()).isNotNull();
        assertThat(bytes.getInt(4) % FRAMES_A_GROUP).isZero();
      }
      if (rendition < 0 || delivery.afterGap()) {
        gaps += rendition < 0 ? 0 : 1;
        nextFrame = bytes.getInt(4);
        nextPacket = bytes.getInt(8);
      }
      switches += delivery.isSwitch() ? 1 : 0;
      rendition = delivery.rendition();
      for (int at = 0; at < bytes.limit(); at += Broadcast.PACKET_BYTES) {
        if (bytes.getInt(at) != rendition
            || bytes.getInt(at + 4) != nextFrame
            || bytes.getInt(at + 8) != nextPacket) {
          throw new AssertionError("packet " + nextPacket + " of frame " + nextFrame + " was due");
        }
        nextPacket = (nextPacket + 1) % packetsAFrame(rendition);
        nextFrame += nextPacket == 0 ? 1 : 0;
      }
    }

    private void enqueue(Datagram datagram) {
      if (freeNs - datagram.atNs() <= modemQueueNs) {
        long bits = 8L * (datagram.bytes().length + datagram.to().headerBytes());
        freeNs = Math.max(freeNs, datagram.atNs()) + bits * Nanos.SECOND / downlink;
        modem.add(new Datagram(freeNs, datagram.from(), datagram.to(), datagram.bytes()));
      }
    }

    private void drainModem() {
      while (!modem.isEmpty() && modem.peek().atNs() <= lan.nowNs) {
        Datagram datagram = modem.poll();
        member.node.onDatagram(datagram.from(), datagram.bytes(), lan.nowNs);
      }
    }
  }
}
