package org.coppice.overlay.directory;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * The positions that begin with the same {@code depth} bits. A position has 63 bits, and comes from
 * the hash of a channel's key or from a node's id. The nodes in a region are an affinity group.
 */
record Region(long first, int depth) {
  static final int MAX_DEPTH = 8;
  static final Region ALL = new Region(0, 0);

  static long positionOf(ChannelKey key) {
    return new WireReader(Sha256.of(key.bytes())).i64() >>> 1;
  }

  static long positionOf(NodeId node) {
    return node.high() >>> 1;
  }

  static Region around(long position, int depth) {
    return new Region(position & Long.MAX_VALUE & ~(Long.MAX_VALUE >>> depth), depth);
  }

  static Region read(WireReader in) {
    return around(in.i64(), in.count(MAX_DEPTH));
  }

  void write(WireWriter out) {
    out.i64(first).varint(depth);
  }

  long last() {
    return first | Long.MAX_VALUE >>> depth;
  }

  boolean contains(long position) {
    return position >= first && position <= last();
  }

  /** The other half of the region one level up. */
  Region sibling() {
    return around(first ^ 1L << (Long.SIZE - 1 - depth), depth);
  }

  /** Its parts at a greater depth, or itself. */
  List<Region> partsAt(int finer) {
    List<Region> parts = new ArrayList<>(List.of(around(first, Math.max(depth, finer))));
    for (long end = parts.get(0).last(); end < last(); end = parts.get(parts.size() - 1).last()) {
      parts.add(around(end + 1, finer));
    }
    return parts;
  }
}
