package org.coppice.overlay.pace;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.RateMeter;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;

/** Lets datagrams out by priority, and never more than the rate in any one second. */
public final class Pacer {
  /** With the headers of IPv6, UDP and WebRTC. */
  private static final int FULL_DATAGRAM_BYTES = Wire.MAX_DATAGRAM_BYTES + 48 + 68;

  private static final double BURST_SECONDS = 0.02;

  /** While the stream falls behind, what overtakes it pays so many times over. */
  private static final int TOLL = 3;

  private record Waiting(Address to, byte[] datagram, long queuedNs, long expiresNs) {
    int bytes() {
      return datagram.length + to.headerBytes();
    }
  }

  /** One priority's queue. Within its share of the rate it goes even before the stream. */
  private static final class Lane {
    final Deque<Waiting> queue = new ArrayDeque<>();
    final TokenBucket express = new TokenBucket(1, 0);
    final double expressShare;
    long queuedBytes;
    long sentBytes;

    /** When the queue was last empty. */
    long emptyNs;

    Lane(Priority priority) {
      expressShare = priority == Priority.CONTROL ? 0.10 : priority == Priority.REPAIR ? 0.06 : 0;
    }

    long standingNs(long nowNs) {
      return queue.isEmpty() ? 0 : nowNs - emptyNs;
    }

    /** Whether its oldest datagram has waited a quarter of its life. */
    boolean isBehind(long nowNs) {
      Waiting head = queue.peekFirst();
      return head != null
          && 4 * (nowNs - head.queuedNs())
              > Math.min(Nanos.SECOND, head.expiresNs() - head.queuedNs());
    }
  }

  private final Map<Priority, Lane> lanes = new EnumMap<>(Priority.class);

  /**
   * The stream for children who pass it on to nobody. It waits behind the rest of the stream, so a
   * viewer meets one long queue at most, however deep it hangs.
   */
  private final Lane toLeaves = new Lane(Priority.STREAM);

  private final List<Lane> inOrder = new ArrayList<>();
  private final TokenBucket bucket = new TokenBucket(1, FULL_DATAGRAM_BYTES);
  private final BiConsumer<Address, byte[]> socket;
  private final Timers timers;
  private final Drops drops;
  private final RateMeter meter;
  private double bytesPerSecond;
  private double burstBytes;
  private int waiting;

  public Pacer(long bitsPerSecond, BiConsumer<Address, byte[]> socket, Timers timers, Drops drops) {
    this.socket = socket;
    this.timers = timers;
    this.drops = drops;
    meter = new RateMeter(timers.nowNs());
    for (Priority priority : Priority.values()) {
      lanes.put(priority, new Lane(priority));
    }
    // Control beyond its share yields to the stream, so that a flood of joins cannot starve it.
    for (Priority priority :
        List.of(
            Priority.STREAM,
            Priority.CONTROL,
            Priority.REPAIR,
            Priority.GOSSIP,
            Priority.BACKFILL,
            Priority.WEB)) {
      inOrder.add(lane(priority));
    }
    inOrder.add(1, toLeaves);
    setRate(bitsPerSecond);
  }

  void setRate(long bitsPerSecond) {
    double limit = bitsPerSecond / 8.0;
    burstBytes = Math.max(FULL_DATAGRAM_BYTES, limit * BURST_SECONDS);
    // A second may hold a burst as well. The last hundredth allows for a host that sends late.
    bytesPerSecond = 0.99 * limit - burstBytes;
    bucket.setRate(bytesPerSecond, burstBytes, timers.nowNs());
    for (Lane lane : inOrder) {
      double share = lane.expressShare * limit;
      if (share > 0) {
        lane.express.setRate(
            share, Math.max(TOLL * FULL_DATAGRAM_BYTES, share / 4), timers.nowNs());
      }
    }
  }

  /** Queues a datagram, which is dropped if it cannot leave within {@code lifeNs}. */
  public void send(Address to, byte[] datagram, Priority priority, long lifeNs) {
    queue(lane(priority), to, datagram, lifeNs);
  }

  private void queue(Lane lane, Address to, byte[] datagram, long lifeNs) {
    if (lane.queuedBytes > bytesPerSecond * lifeNs / Nanos.SECOND) {
      drops.count(Drops.Reason.QUEUE_FULL);
      return;
    }
    Waiting entry = new Waiting(to, datagram, timers.nowNs(), timers.nowNs() + lifeNs);
    lane.emptyNs = lane.queue.isEmpty() ? timers.nowNs() : lane.emptyNs;
    lane.queue.add(entry);
    lane.queuedBytes += entry.bytes();
    waiting++;
  }

  /**
   * Sends stream datagrams to each address. While none are queued and the rate allows, they pass
   * the queue by, so call this only during a poll.
   */
  public void fanOut(List<Address> addresses, List<byte[]> datagrams, long lifeNs) {
    fanOut(lane(Priority.STREAM), addresses, datagrams, lifeNs);
  }

  /** The same for children who do not forward these datagrams, and so wait behind those who do. */
  public void fanOutToLeaves(List<Address> addresses, List<byte[]> datagrams, long lifeNs) {
    fanOut(toLeaves, addresses, datagrams, lifeNs);
  }

  private void fanOut(Lane lane, List<Address> addresses, List<byte[]> datagrams, long lifeNs) {
    long payloadBytes = payloadBytes(datagrams);
    for (Address to : addresses) {
      long bytes = payloadBytes + (long) datagrams.size() * to.headerBytes();
      if (isStreamClear() && bucket.take((double) bytes, timers.nowNs())) {
        lane.sentBytes += bytes;
        meter.add(bytes, timers.nowNs());
        for (int i = 0; i < datagrams.size(); i++) {
          socket.accept(to, datagrams.get(i));
        }
      } else {
        datagrams.forEach(datagram -> queue(lane, to, datagram, lifeNs));
      }
    }
  }

  /**
   * Counts up to so many bytes as sent by the host, and returns how many. It gives none while a
   * datagram waits, and leaves half a burst for the next ones.
   */
  int takeIdle(int wantedBytes) {
    long nowNs = timers.nowNs();
    double idle = waiting > 0 ? 0 : bucket.available(nowNs) - burstBytes / 2;
    int bytes = (int) Math.max(0, Math.min(wantedBytes, idle));
    bucket.adjust(-bytes, nowNs);
    lane(Priority.WEB).sentBytes += bytes;
    meter.add(bytes, nowNs);
    return bytes;
  }

  /** What {@link #fanOut} would put on the line, with IP and UDP headers. */
  public static long bytesOf(List<Address> addresses, List<byte[]> datagrams) {
    long bytes = payloadBytes(datagrams) * addresses.size();
    for (Address to : addresses) {
      bytes += (long) datagrams.size() * to.headerBytes();
    }
    return bytes;
  }

  private static long payloadBytes(List<byte[]> datagrams) {
    long bytes = 0;
    for (byte[] datagram : datagrams) {
      bytes += datagram.length;
    }
    return bytes;
  }

  /** Whether this much of the stream would leave at once. */
  public boolean hasRoomFor(long bytes) {
    return isStreamClear() && bucket.waitNs((double) bytes, timers.nowNs()) == 0;
  }

  /** How long the priority's queue would take to leave if it had the line to itself. */
  public long backlogNs(Priority priority) {
    long bytes =
        lane(priority).queuedBytes + (priority == Priority.STREAM ? toLeaves.queuedBytes : 0);
    return (long) (bytes / bytesPerSecond * Nanos.SECOND);
  }

  private boolean isStreamClear() {
    return lane(Priority.STREAM).queue.isEmpty() && toLeaves.queue.isEmpty();
  }

  /** For how long the stream's queue has not been empty. */
  public long standingNs() {
    long nowNs = timers.nowNs();
    return Math.max(lane(Priority.STREAM).standingNs(nowNs), toLeaves.standingNs(nowNs));
  }

  /** Whether a control datagram would leave at once, so that a time stamp in it would be true. */
  public boolean isPrompt() {
    Lane control = lane(Priority.CONTROL);
    return waiting == 0 || control.express.waitNs(control.queuedBytes + 256.0, timers.nowNs()) == 0;
  }

  /**
   * Whether control traffic has queued this long. Newcomers are then ignored until it clears: a
   * late answer only meets their retry, and the queue would feed on itself.
   */
  public boolean isBehindBy(long delayNs) {
    Waiting head = lane(Priority.CONTROL).queue.peekFirst();
    return head != null && timers.nowNs() - head.queuedNs() > delayNs;
  }

  /** Sends what the rate allows, and returns when more can go, or {@link Nanos#NEVER}. */
  public long flush() {
    long nowNs = timers.nowNs();
    while (waiting > 0) {
      Lane lane = nextLane(nowNs);
      Waiting head = lane.queue.getFirst();
      if (head.expiresNs() < nowNs) {
        drops.count(Drops.Reason.EXPIRED);
      } else if (bucket.take(head.bytes(), nowNs)) {
        lane.express.take(head.bytes() * toll(nowNs), nowNs);
        lane.sentBytes += head.bytes();
        meter.add(head.bytes(), nowNs);
        socket.accept(head.to(), head.datagram());
      } else {
        // Waking for a few datagrams at a time lets the host send them in one call.
        double batch = Math.max(head.bytes(), Math.min((double) lane.queuedBytes, burstBytes / 4));
        return nowNs + bucket.waitNs(batch, nowNs);
      }
      lane.queue.removeFirst();
      lane.queuedBytes -= head.bytes();
      waiting--;
    }
    return Nanos.NEVER;
  }

  public double limitBitsPerSecond() {
    return 8 * bytesPerSecond;
  }

  public long bitsPerSecond() {
    return meter.bitsPerSecond(timers.nowNs());
  }

  public long totalSentBytes() {
    return inOrder.stream().mapToLong(lane -> lane.sentBytes).sum();
  }

  public Map<Priority, Long> sentBytes() {
    Map<Priority, Long> sent = new EnumMap<>(Priority.class);
    lanes.forEach((priority, lane) -> sent.put(priority, lane.sentBytes));
    sent.merge(Priority.STREAM, toLeaves.sentBytes, Long::sum);
    return sent;
  }

  /**
   * A late stream makes peers ask for repairs and new parents. If the answers took its upload, it
   * would stay late for good.
   */
  private double toll(long nowNs) {
    return lane(Priority.STREAM).isBehind(nowNs) || toLeaves.isBehind(nowNs) ? TOLL : 1;
  }

  private Lane nextLane(long nowNs) {
    Lane first = null;
    for (Lane lane : inOrder) {
      Waiting head = lane.queue.peekFirst();
      if (head == null) {
        continue;
      }
      if (lane.expressShare > 0 && lane.express.waitNs(head.bytes() * toll(nowNs), nowNs) == 0) {
        return lane;
      }
      first = first == null ? lane : first;
    }
    return Objects.requireNonNull(first);
  }

  private Lane lane(Priority priority) {
    return Objects.requireNonNull(lanes.get(priority));
  }
}
