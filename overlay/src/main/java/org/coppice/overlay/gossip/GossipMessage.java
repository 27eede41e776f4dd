package org.coppice.overlay.gossip;

import java.util.List;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** Types 0x60 to 0x6A. */
sealed interface GossipMessage extends Message {
  @Override
  default Priority priority() {
    return Priority.GOSSIP;
  }

  /**
   * A rumor, or one of the parts of one that is too long for a datagram.
   *
   * @param mark tells the receiver's {@link Choice} how to pass the rumor on
   * @param tag the same for all parts of a rumor
   */
  record Part(int type, int mark, int tag, int index, int count, byte[] bytes)
      implements GossipMessage {
    static final int NOTICE = 0x60;
    static final int CENSUS = 0x61;
    static final int CHAT = 0x62;
    static final int SAMPLE = 0x63;
    static final int BATCH = 0x68;
    static final int BATCH_COPY = 0x69;
    static final int SUBMISSION = 0x6A;
    static final int DIRECTORY = 0x7E;
    static final int MAX_BYTES = 1160;
    static final int MAX_COUNT = 6;

    static Part read(int type, WireReader in) {
      int mark = in.u8();
      int tag = in.u16();
      int index = in.count(MAX_COUNT - 1);
      int count = in.count(MAX_COUNT);
      if (index >= count) {
        throw new MalformedException("no such part");
      }
      return new Part(type, mark, tag, index, count, in.blob());
    }

    @Override
    public void write(WireWriter out) {
      out.u8(mark).u16(tag).varint(index).varint(count).blob(bytes);
    }
  }

  /** The sender has taken charge of its subtree for a rumor. */
  record TreeAck(long rumor) implements GossipMessage {
    static final int TYPE = 0x64;

    static TreeAck read(WireReader in) {
      return new TreeAck(in.i64());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.i64(rumor);
    }
  }

  /** The versions of the notices that the sender holds, and whether it asks for newer ones. */
  record Holding(boolean asks, byte[] versions) implements GossipMessage {
    static final int TYPE = 0x65;

    static Holding read(WireReader in) {
      return new Holding(in.bool(), in.blob());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.bool(asks).blob(versions);
    }
  }

  /** A monitor's request to its root, which it renews. A rating of 0 ends it. */
  record Follow(int ratingPermille) implements GossipMessage {
    static final int TYPE = 0x66;

    static Follow read(WireReader in) {
      return new Follow(in.count(Gravity.FULL_RATING));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.varint(ratingPermille);
    }
  }

  /**
   * The root's answer to a monitor.
   *
   * @param pullPpm {@link Gravity#gamma} times the number of other monitors, in millionths
   * @param peers some of those others; none while the root serves all directly
   */
  record Terms(int renewSeconds, int pullPpm, List<Peer> peers) implements GossipMessage {
    static final int TYPE = 0x67;
    static final double MILLION = 1e6;

    /** Another monitor. */
    record Peer(Contact contact, int ratingPermille) {}

    static Terms read(WireReader in) {
      return new Terms(
          in.u8(),
          in.count(Integer.MAX_VALUE),
          in.list(item -> new Peer(item.contact(), item.count(Gravity.FULL_RATING))));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(renewSeconds).varint(pullPpm);
      out.list(peers, (item, peer) -> item.contact(peer.contact()).varint(peer.ratingPermille()));
    }
  }
}
