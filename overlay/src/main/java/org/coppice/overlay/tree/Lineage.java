package org.coppice.overlay.tree;

import java.util.Arrays;
import java.util.List;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * What a parent tells its children of the tree above them: enough to replace it without the source.
 *
 * @param depth the parent's; 0 for a root
 * @param delayNs from the source to the parent
 * @param path 32 bits of the id of the parent and of each ancestor
 * @param width the parent's slots
 * @param room the free slots in the parent's subtree
 * @param asRoom the free slots in the part of the tree that lies in the parent's AS
 * @param weakest the width of the parent's narrowest child, or {@link #FREE_SLOT}
 * @param weakestAbove the same of the grandparent
 * @param asHead the parent's topmost ancestor in its AS, unless it is the head itself
 * @param countryHead the same for its country
 * @param spares nodes near the parent that have room
 * @param sentChecksum the parent's own, if that differs because an address was blanked on arrival
 */
record Lineage(
    int depth,
    long delayNs,
    List<Integer> path,
    int width,
    int room,
    int asRoom,
    int weakest,
    int weakestAbove,
    @Nullable Contact grandparent,
    @Nullable Contact asHead,
    @Nullable Contact countryHead,
    List<Contact> spares,
    @Nullable Integer sentChecksum) {
  static final int FREE_SLOT = -1;
  static final int MAX_PATH = 32;
  static final int MAX_SPARES = 3;

  Lineage(
      int depth,
      long delayNs,
      List<Integer> path,
      int width,
      int room,
      int asRoom,
      int weakest,
      int weakestAbove,
      @Nullable Contact grandparent,
      @Nullable Contact asHead,
      @Nullable Contact countryHead,
      List<Contact> spares) {
    this(
        depth,
        delayNs,
        path,
        width,
        room,
        asRoom,
        weakest,
        weakestAbove,
        grandparent,
        asHead,
        countryHead,
        spares,
        null);
  }

  static int markOf(NodeId id) {
    return (int) id.low();
  }

  static Lineage read(WireReader in) {
    int before = in.remaining();
    Lineage lineage =
        new Lineage(
            in.u8(),
            Nanos.millis(in.count(10_000)),
            in.list(WireReader::i32),
            in.count(Budget.MAX_SLOTS),
            in.count(Summary.MAX_COUNT),
            in.count(Summary.MAX_COUNT),
            in.count(Budget.MAX_SLOTS + 1) - 1,
            in.count(Budget.MAX_SLOTS + 1) - 1,
            in.optional(WireReader::contact),
            in.optional(WireReader::contact),
            in.optional(WireReader::contact),
            in.list(WireReader::contact));
    if (lineage.path.size() > MAX_PATH || lineage.spares.size() > MAX_SPARES) {
      throw new MalformedException("lineage too long");
    }
    int sent = Arrays.hashCode(in.last(before - in.remaining()));
    return sent == lineage.checksum() ? lineage : lineage.sentWith(sent);
  }

  private Lineage sentWith(int checksum) {
    return new Lineage(
        depth,
        delayNs,
        path,
        width,
        room,
        asRoom,
        weakest,
        weakestAbove,
        grandparent,
        asHead,
        countryHead,
        spares,
        checksum);
  }

  Lineage withoutPages() {
    return new Lineage(
        depth,
        delayNs,
        path,
        width,
        room,
        asRoom,
        weakest,
        weakestAbove,
        unlessPage(grandparent),
        unlessPage(asHead),
        unlessPage(countryHead),
        spares.stream().filter(spare -> !spare.isPage()).toList());
  }

  private static @Nullable Contact unlessPage(@Nullable Contact peer) {
    return peer == null || peer.isPage() ? null : peer;
  }

  void write(WireWriter out) {
    out.verbatim().u8(depth).varint(delayNs / Nanos.MILLISECOND).list(path, WireWriter::i32);
    out.varint(width).varint(room).varint(asRoom).varint(weakest + 1L).varint(weakestAbove + 1L);
    out.optional(grandparent, WireWriter::contact).optional(asHead, WireWriter::contact);
    out.optional(countryHead, WireWriter::contact).list(spares, WireWriter::contact);
  }

  /** A child reports this, and gets a new lineage only if the parent's differs. */
  int checksum() {
    if (sentChecksum != null) {
      return sentChecksum;
    }
    WireWriter out = new WireWriter();
    write(out);
    return Arrays.hashCode(out.toBytes());
  }
}
