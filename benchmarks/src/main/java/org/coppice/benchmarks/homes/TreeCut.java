package org.coppice.benchmarks.homes;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.Wire;

/** Passes all IPv4 packets but one tree's stream, and the repairs that would hide its loss. */
final class TreeCut implements Predicate<byte[]> {
  private static final int UDP = 17;
  private static final int PAYLOAD_AT = 28;

  /** Where a fragment has its index, and a digest its tree. */
  private static final int INDEX_AT = PAYLOAD_AT + 9;

  private final Layout layout;
  private final int tree;
  private final AtomicLong dropped = new AtomicLong();

  TreeCut(Layout layout, int tree) {
    this.layout = layout;
    this.tree = tree;
  }

  static boolean isIpv4(byte[] packet) {
    return packet[0] >> 4 == 4;
  }

  /** How many of the tree's own datagrams it has dropped. */
  long dropped() {
    return dropped.get();
  }

  @Override
  public boolean test(byte[] packet) {
    if (packet.length <= INDEX_AT || !isIpv4(packet) || packet[9] != UDP) {
      return true;
    }
    int type = packet[PAYLOAD_AT] & 0xFF;
    int index = packet[INDEX_AT] & 0xFF;
    if ((type == Wire.FRAGMENT && index % layout.dataTrees() == tree)
        || (type == Wire.DIGEST && index == tree)) {
      dropped.incrementAndGet();
      return false;
    }
    return type != Wire.REPAIR_FRAGMENT && type != Wire.REPAIR_DIGEST;
  }
}
