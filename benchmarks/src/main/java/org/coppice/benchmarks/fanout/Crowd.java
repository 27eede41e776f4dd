package org.coppice.benchmarks.fanout;

import com.sun.jna.Memory;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import org.coppice.benchmarks.lab.Commands;
import org.coppice.benchmarks.lab.Libc;
import org.coppice.benchmarks.lab.NumberedTs;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.simulator.net.SharedCurves;

/**
 * A source and its viewers, all production nodes, on the caller's thread and either side of the
 * relay under test. The relay is the channel's mirror and the only root that the viewers know, and
 * they forward nothing, so each must be its child. They are polled on a tick and never block, since
 * waking a receiver is no cost that a real relay has.
 */
final class Crowd implements Closeable {
  private static final List<Address> RELAY =
      List.of(Address.ipv4(0x7F000001, Commands.MIRROR_PORT));

  /**
   * Ample, so that the source can send at once all that came in while the viewers had the thread.
   */
  private static final long SOURCE_UPLOAD = 2_000_000_000;

  private static final int MAX_VIEWERS = 1000;
  private static final int VIEWERS_PER_TURN = 50;
  private static final int POLLFD_BYTES = 8;
  private static final short POLLIN = 1;

  private final Random random = new Random(1);
  private final long originNs = System.nanoTime();
  private final SigningKey key = new SigningKey(seed());
  private final SharedCurves curves = new SharedCurves();
  private final StampedSocket.Reader reader = new StampedSocket.Reader();
  private final Memory pollSet = new Memory(MAX_VIEWERS * POLLFD_BYTES);
  private final List<Viewer> viewers = new ArrayList<>();
  private final Transit transit = new Transit();
  private final NumberedTs stream;
  private final CrowdNode source;
  private final Broadcast broadcast;
  private final long tickNs;

  private record Viewer(CrowdNode member, Channel channel) {}

  Crowd(Layout layout, long bitsPerSecond, long tickNs) throws IOException {
    this.tickNs = tickNs;
    stream = new NumberedTs(bitsPerSecond);
    source = new CrowdNode(SOURCE_UPLOAD, seed(), curves, nowNs());
    BroadcastConfig config = new BroadcastConfig(key, layout, "", false, false, bitsPerSecond);
    broadcast = source.node.broadcast(config, new ChannelListener() {});
    broadcast.setRoots(RELAY);
  }

  ChannelKey key() {
    return key.channelKey();
  }

  Transit transit() {
    return transit;
  }

  /** Adds viewers a few at a time, and runs until each has the relay as its parent on all trees. */
  void gather(int size) throws IOException {
    long deadlineNs = nowNs() + Nanos.seconds(90);
    while (viewers.size() < size || fed() < size) {
      if (nowNs() > deadlineNs) {
        throw new IOException("only " + fed() + " of " + size + " became the relay's children");
      }
      for (int joining = viewers.size() - fed(); joining < 10 && viewers.size() < size; joining++) {
        join();
      }
      run(Nanos.millis(100));
    }
  }

  /** How many viewers get the stream, and have the relay as their parent on every tree. */
  int fed() {
    return (int) viewers.stream().filter(viewer -> isFed(viewer.channel().status())).count();
  }

  /** Blocks lost, summed over the present viewers. */
  long lost() {
    return viewers.stream().mapToLong(viewer -> viewer.channel().status().stream().lost()).sum();
  }

  /** Stream bytes received whole, summed over the present viewers. */
  long streamBytes() {
    return viewers.stream().mapToLong(viewer -> viewer.channel().status().stream().bytes()).sum();
  }

  /** Swaps a random viewer for a new one. Half say goodbye, and half just vanish. */
  void replaceOne() throws IOException {
    Viewer leaver = viewers.remove(random.nextInt(viewers.size()));
    if (random.nextBoolean()) {
      leaver.channel().leave();
      leaver.member().wake();
      leaver.member().poll(nowNs(), datagram -> {});
    }
    leaver.member().socket.close();
    join();
  }

  void run(long durationNs) throws IOException {
    ByteBuffer fds = pollSet.getByteBuffer(0, pollSet.size());
    for (int i = 0; i < viewers.size(); i++) {
      fds.putInt(i * POLLFD_BYTES, viewers.get(i).member().socket.fd);
      fds.putShort(i * POLLFD_BYTES + 4, POLLIN);
    }
    for (long endNs = nowNs() + durationNs; nowNs() < endNs; ) {
      Libc.poll(pollSet, viewers.size(), 0);
      for (int i = 0; i < viewers.size(); i++) {
        CrowdNode viewer = viewers.get(i).member();
        if (fds.getShort(i * POLLFD_BYTES + 6) != 0) {
          receive(viewer);
        }
        viewer.poll(nowNs(), datagram -> {});
        if (i % VIEWERS_PER_TURN == VIEWERS_PER_TURN - 1) {
          runSource();
        }
      }
      runSource();
      LockSupport.parkNanos(tickNs);
    }
  }

  private void runSource() throws IOException {
    receive(source);
    source.node.setNow(nowNs());
    while (stream.dueNs() <= nowNs()) {
      if (stream.isKeyframeNext()) {
        broadcast.markStart(new byte[0]);
      }
      broadcast.publish(stream.next(), 0, NumberedTs.DATAGRAM_BYTES);
    }
    source.wake();
    source.poll(nowNs(), transit::onSent);
  }

  /**
   * Nodes are told the kernel's time of arrival, so that their round trips are the relay's alone.
   */
  private void receive(CrowdNode member) {
    long wallToOwnNs = nowNs() - StampedSocket.wallClockNs();
    reader.drain(
        member.socket,
        (from, datagram, arrivalNs) ->
            member.node.onDatagram(
                from, transit.onReceived(datagram, arrivalNs), arrivalNs + wallToOwnNs));
    member.wake();
  }

  private void join() throws IOException {
    CrowdNode member = new CrowdNode(0, seed(), curves, nowNs());
    Subscription subscription = new Subscription(key(), Role.PLAYER, RELAY, null, 1);
    viewers.add(new Viewer(member, member.node.join(subscription, new ChannelListener() {})));
  }

  private static boolean isFed(ChannelStatus status) {
    return status.stream().delivered() > 0
        && status.parents().stream().filter(edge -> RELAY.contains(edge.peer().address())).count()
            == status.layout().trees();
  }

  private byte[] seed() {
    byte[] seed = new byte[SigningKey.SEED_BYTES];
    random.nextBytes(seed);
    return seed;
  }

  private long nowNs() {
    return System.nanoTime() - originNs;
  }

  @Override
  public void close() {
    source.socket.close();
    viewers.forEach(viewer -> viewer.member().socket.close());
  }
}
