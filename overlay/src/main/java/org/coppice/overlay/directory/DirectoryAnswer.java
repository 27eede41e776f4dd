package org.coppice.overlay.directory;

import java.util.List;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** A directory node's reply to the {@link DirectoryQuestion} with the same id. */
sealed interface DirectoryAnswer extends Message {
  /** Small enough for one packet to a browser. */
  int MAX_BYTES = 1090;

  /** What a list of records or heartbeats may take of that. */
  int LIST_BYTES = MAX_BYTES - 16;

  int id();

  /**
   * Says whether an announced record is kept, and if not, what a better one needs.
   *
   * @param rival a record of the channel that the announced one does not beat
   * @param dateS the node's own date, if the record is dated long before it; else 0
   */
  record Receipt(int id, boolean isKept, @Nullable Copy rival, long dateS, List<Address> spares)
      implements DirectoryAnswer {
    static final int TYPE = 0x80;

    static Receipt read(WireReader in) {
      return new Receipt(
          in.u16(), in.bool(), in.optional(Copy::read), in.varint(), in.list(WireReader::address));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u16(id).bool(isKept).optional(rival, (to, it) -> it.write(to));
      out.varint(dateS).list(spares, WireWriter::address);
    }
  }

  /** A channel's record, or null if there is none. */
  record Found(int id, @Nullable ChannelRecord signed) implements DirectoryAnswer {
    static final int TYPE = 0x81;

    static Found read(WireReader in) {
      return new Found(in.u16(), in.optional(ChannelRecord::read));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u16(id).optional(signed, (to, it) -> it.write(to));
    }
  }

  /**
   * A part of the list.
   *
   * @param total how many channels match, with those that no page has room for
   */
  record Page(int id, int pages, int total, List<ChannelRecord> records)
      implements DirectoryAnswer {
    static final int TYPE = 0x82;
    static final int MAX_TOTAL = Shelf.MAX_RECORDS << Region.MAX_DEPTH;

    static Page read(WireReader in) {
      return new Page(
          in.u16(),
          in.count(ChannelList.MAX_CHANNELS),
          in.count(MAX_TOTAL),
          in.list(ChannelRecord::read));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u16(id).varint(pages).varint(total).list(records, (to, it) -> it.write(to));
    }

    @Override
    public Priority priority() {
      return Priority.GOSSIP;
    }
  }

  /** Some directory nodes, and the depth of the sender's own region. */
  record Known(int id, int depth, List<Contact> nodes) implements DirectoryAnswer {
    static final int TYPE = 0x83;

    static Known read(WireReader in) {
      return new Known(in.u16(), in.count(Region.MAX_DEPTH), in.list(WireReader::contact));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u16(id).varint(depth).list(nodes, WireWriter::contact);
    }
  }

  /** What a summary lacked. One summary may bring several. */
  record Updates(int id, List<Copy.Pulse> pulses, List<Copy> copies) implements DirectoryAnswer {
    static final int TYPE = 0x84;

    static Updates read(WireReader in) {
      return new Updates(in.u16(), in.list(Copy.Pulse::read), in.list(Copy::read));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u16(id).list(pulses, (to, it) -> it.write(to)).list(copies, (to, it) -> it.write(to));
    }

    @Override
    public Priority priority() {
      return Priority.GOSSIP;
    }
  }

  /**
   * Says whether the node now has the heartbeat.
   *
   * @param rival a record of the channel that the stored one does not beat
   */
  record Stored(int id, boolean isKept, @Nullable Copy rival) implements DirectoryAnswer {
    static final int TYPE = 0x85;

    static Stored read(WireReader in) {
      return new Stored(in.u16(), in.bool(), in.optional(Copy::read));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u16(id).bool(isKept).optional(rival, (to, it) -> it.write(to));
    }
  }
}
