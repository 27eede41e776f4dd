package org.coppice.overlay.tree;

import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * What a child tells its parent of its subtree on one tree.
 *
 * @param width how many children it can feed there; 0 if that is not its color
 * @param size the nodes in the subtree, itself included
 * @param room the free slots in the subtree
 * @param localRoom those of them that are reached without leaving its AS
 * @param nearest how many hops below it the nearest free slot is
 * @param isOpen it has a free slot itself, and no NAT in the way
 * @param openBelow if not, a node in the subtree of which that is true
 */
record Summary(
    int width,
    int size,
    int room,
    int localRoom,
    int nearest,
    boolean isOpen,
    @Nullable Contact openBelow) {
  static final int MAX_COUNT = 1 << 24;
  static final Summary LEAF = new Summary(0, 1, 0, 0, 0, false, null);

  static int bounded(long count) {
    return (int) Math.max(0, Math.min(MAX_COUNT, count));
  }

  static Summary read(WireReader in) {
    int width = in.count(Budget.MAX_SLOTS);
    return width == 0
        ? LEAF
        : new Summary(
            width,
            in.count(MAX_COUNT),
            in.count(MAX_COUNT),
            in.count(MAX_COUNT),
            in.u8(),
            in.bool(),
            in.optional(WireReader::contact));
  }

  void write(WireWriter out) {
    out.varint(width);
    if (width > 0) {
      out.varint(size)
          .varint(room)
          .varint(localRoom)
          .u8(nearest)
          .bool(isOpen)
          .optional(openBelow, WireWriter::contact);
    }
  }

  /** After a joiner has been sent there, so that a crowd is spread before the next report. */
  Summary lessOneSlot() {
    return new Summary(
        width, size, Math.max(0, room - 1), Math.max(0, localRoom - 1), nearest, isOpen, openBelow);
  }

  /** Whether the parent should hear of the change now, and not with the next regular report. */
  boolean differsMuchFrom(Summary sent) {
    return width != sent.width
        || differ(room, sent.room)
        || differ(localRoom, sent.localRoom)
        || (size != sent.size && size < 64);
  }

  private static boolean differ(int one, int other) {
    return 3 * Math.abs(one - other) > Math.max(one, other);
  }
}
