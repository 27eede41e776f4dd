package org.coppice.overlay.membership;

import java.util.List;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** Types 0x40 to 0x5F. On the wire each follows a {@link MembershipHeader}. */
sealed interface MembershipMessage extends Message {
  @Override
  default Priority priority() {
    return Priority.GOSSIP;
  }

  /** SWIM's messages go ahead of the stream, so that a full uplink is not taken for a crash. */
  sealed interface Probe extends MembershipMessage {
    @Override
    default Priority priority() {
      return Priority.CONTROL;
    }
  }

  /** Asks for a sign of life, or gives it. */
  record Ping(boolean isAnswer) implements Probe {
    static final int TYPE = 0x40;

    static Ping read(WireReader in) {
      return new Ping(in.bool());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.bool(isAnswer);
    }
  }

  /** Asks the receiver to ping one of its members, or says that the member has answered. */
  record IndirectPing(boolean isAnswer, NodeId target) implements Probe {
    static final int TYPE = 0x41;

    static IndirectPing read(WireReader in) {
      return new IndirectPing(in.bool(), in.nodeId());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.bool(isAnswer).nodeId(target);
    }
  }

  /** The sender is leaving the channel. */
  record Farewell() implements MembershipMessage {
    static final int TYPE = 0x42;

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {}
  }

  /** Cyclon's swap. The one who asks offers itself too, at age 0. */
  record Shuffle(boolean isAnswer, List<Cyclon.Entry> entries) implements MembershipMessage {
    static final int TYPE = 0x43;

    static Shuffle read(WireReader in) {
      return new Shuffle(in.bool(), in.list(item -> new Cyclon.Entry(item.contact(), item.u8())));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.bool(isAnswer).list(entries, (item, it) -> item.contact(it.peer()).u8(it.age()));
    }
  }

  /**
   * Vicinity's swap.
   *
   * @param peers the sender's members that may be of use to the receiver
   * @param fullDepths the asker's Leaf Box views that need nobody
   */
  record Exchange(boolean isAnswer, List<Contact> peers, List<Integer> fullDepths)
      implements MembershipMessage {
    static final int TYPE = 0x44;

    static Exchange read(WireReader in) {
      return new Exchange(in.bool(), in.list(WireReader::contact), in.list(WireReader::u8));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.bool(isAnswer).list(peers, WireWriter::contact).list(fullDepths, WireWriter::u8);
    }
  }

  /** The census of the sender and all who report to it. It replaces the sender's last. */
  record Report(Census census) implements MembershipMessage {
    static final int TYPE = 0x45;

    static Report read(WireReader in) {
      return new Report(Census.read(in));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      census.write(out);
    }
  }

  /** Answers a report, and may name nodes that are better placed to take the next. */
  record Receipt(List<Contact> peers) implements MembershipMessage {
    static final int TYPE = 0x46;

    static Receipt read(WireReader in) {
      return new Receipt(in.list(WireReader::contact));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.list(peers, WireWriter::contact);
    }
  }

  /** The sender now reports to another. */
  record Withdrawal() implements MembershipMessage {
    static final int TYPE = 0x47;

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {}
  }
}
