package org.coppice.simulator.world;

import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.wire.Priority;

/** The nodes' own running counts, summed over a group. */
public final class SummedCounts {
  private static final String DELIVERED = "delivered";
  private static final String MOVES = "moves";
  private static final String HANDSHAKES = "handshakes";

  private final Map<String, Long> counts = new TreeMap<>();

  private SummedCounts() {}

  public static SummedCounts of(Collection<Peer> peers) {
    SummedCounts sum = new SummedCounts();
    for (Peer peer : peers) {
      NodeStatus node = peer.status();
      node.sentBytes().forEach((priority, bytes) -> sum.add(key(priority), bytes));
      ChannelStatus channel = peer.channelStatus();
      StreamStatus stream = channel.stream();
      sum.add(MOVES, channel.moves());
      sum.add(DELIVERED, stream.delivered());
      sum.add(key(Rung.FEC), stream.byFec());
      sum.add(key(Rung.PARENT), stream.byParent());
      sum.add(key(Rung.GOSSIP), stream.byGossip());
      sum.add(HANDSHAKES, peer.tap.handshakeBytes);
    }
    return sum;
  }

  public SummedCounts since(SummedCounts earlier) {
    SummedCounts change = new SummedCounts();
    counts.forEach((key, count) -> change.add(key, count - earlier.get(key)));
    return change;
  }

  public long sentBytes(Priority priority) {
    return get(key(priority));
  }

  /** The part of the sent bytes that opened links, read from the datagrams. */
  public long handshakeBytes() {
    return get(HANDSHAKES);
  }

  public long moves() {
    return get(MOVES);
  }

  /** The share of the delivered blocks that needed this rung. */
  public double share(Rung rung) {
    return (double) get(key(rung)) / get(DELIVERED);
  }

  private void add(String key, long count) {
    counts.merge(key, count, Long::sum);
  }

  private long get(String key) {
    return counts.getOrDefault(key, 0L);
  }

  private static String key(Enum<?> kind) {
    return kind.getDeclaringClass().getSimpleName() + words(kind);
  }

  static String words(Enum<?> kind) {
    return kind.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }
}
