package org.coppice.overlay.directory;

import java.util.List;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** What is asked of a directory node. Its {@link DirectoryAnswer} repeats the id. */
sealed interface DirectoryQuestion extends Message {
  int id();

  /**
   * A source's record and its present heartbeat.
   *
   * @param spares how many other directory nodes it would like to be told of
   */
  record Announce(int id, ChannelRecord signed, Heartbeat beat, int spares)
      implements DirectoryQuestion {
    static final int TYPE = 0x78;
    static final int MAX_SPARES = 16;

    static Announce read(WireReader in) {
      return new Announce(
          in.u16(), ChannelRecord.read(in), Heartbeat.read(in), in.count(MAX_SPARES));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      signed.write(out.u16(id));
      beat.write(out);
      out.varint(spares);
    }
  }

  /** Asks for a channel's record. */
  record Find(int id, ChannelKey key, Effort effort) implements DirectoryQuestion {
    static final int TYPE = 0x79;

    /** How far the node goes if it does not hold the record. */
    enum Effort {
      NONE,
      ONE_TRY,
      ALL_TRIES;

      private static final List<Effort> BY_CODE = List.of(NONE, ONE_TRY, ALL_TRIES);
    }

    static Find read(WireReader in) {
      int id = in.u16();
      return new Find(
          id, new ChannelKey(in.raw(ChannelKey.BYTES)), Effort.BY_CODE.get(in.count(2)));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u16(id).raw(key.bytes()).varint(Effort.BY_CODE.indexOf(effort));
    }
  }

  /**
   * Asks for a page of the list. It is padded to the length of the longest answer.
   *
   * @param ticket the same for all pages of one list
   */
  record Browse(int id, int ticket, int page, Region region, String search)
      implements DirectoryQuestion {
    static final int TYPE = 0x7A;

    static Browse read(WireReader in) {
      int length = in.remaining();
      Browse browse = new Browse(in.u16(), in.u16(), in.u16(), Region.read(in), in.text());
      if (length < DirectoryAnswer.MAX_BYTES || !ListQuery.isShortEnough(browse.search)) {
        throw new MalformedException("not padded, or the search is too long");
      }
      return browse;
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      int start = out.size();
      region.write(out.u16(id).u16(ticket).u16(page));
      out.text(search);
      out.raw(new byte[DirectoryAnswer.MAX_BYTES - (out.size() - start)]);
    }

    @Override
    public Priority priority() {
      return Priority.GOSSIP;
    }
  }

  /** Says that the sender is a directory node, and asks for some in a region. */
  record Meet(int id, Region region) implements DirectoryQuestion {
    static final int TYPE = 0x7B;

    static Meet read(WireReader in) {
      return new Meet(in.u16(), Region.read(in));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      region.write(out.u16(id));
    }
  }

  /**
   * What the sender holds between two positions. It asks for whatever is newer.
   *
   * @param marks 16 bits that stand for a position, and the low 16 of its copy's stamp
   */
  record Summary(int id, long first, long last, int salt, List<Integer> marks)
      implements DirectoryQuestion {
    static final int TYPE = 0x7C;
    static final int MAX_MARKS = 255;

    static Summary read(WireReader in) {
      Summary summary =
          new Summary(in.u16(), in.i64(), in.i64(), in.i32(), in.list(WireReader::i32));
      if (summary.first < 0 || summary.first > summary.last) {
        throw new MalformedException("not a range of positions");
      }
      return summary;
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u16(id).i64(first).i64(last).i32(salt).list(marks, WireWriter::i32);
    }

    @Override
    public Priority priority() {
      return Priority.GOSSIP;
    }
  }

  /** Brings a heartbeat to a node of the channel's group, and the record if that needs it. */
  record Store(int id, Copy.Pulse pulse, @Nullable Copy copy) implements DirectoryQuestion {
    static final int TYPE = 0x7D;

    static Store read(WireReader in) {
      return new Store(in.u16(), Copy.Pulse.read(in), in.optional(Copy::read));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      pulse.write(out.u16(id));
      out.optional(copy, (to, it) -> it.write(to));
    }
  }
}
