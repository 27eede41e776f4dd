package org.coppice.overlay.chat;

import java.nio.ByteBuffer;
import java.util.List;
import org.coppice.overlay.committee.Delegate;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** Types 0x6B to 0x77. Lines and batches travel as the parts of rumors. */
sealed interface ChatMessage extends Message {
  /**
   * Asks for copies of batches.
   *
   * @param first 0 asks for the newest
   * @param wanted bit i asks for batch first + i
   */
  record Fetch(long first, int wanted) implements ChatMessage {
    static final int TYPE = 0x6B;

    static Fetch read(WireReader in) {
      return new Fetch(in.varint(), in.i32());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.varint(first).i32(wanted);
    }

    @Override
    public Priority priority() {
      return Priority.GOSSIP;
    }
  }

  /** The newest mandate that the sender knows. */
  record Standing(Mandate mandate) implements ChatMessage {
    static final int TYPE = 0x6C;

    static Standing read(WireReader in) {
      return new Standing(Mandate.read(in));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.raw(mandate.toBytes());
    }
  }

  /**
   * The leader lives, and asks the receiver not to replace it for a time.
   *
   * @param untilMs the end of that time by the leader's clock, to be echoed
   * @param head the number of its last batch
   */
  record Beat(long term, int promiseMs, long untilMs, long head) implements ChatMessage {
    static final int TYPE = 0x6D;

    static Beat read(WireReader in) {
      return new Beat(in.varint(), in.u16(), in.varint(), in.varint());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.varint(term).u16(promiseMs).varint(untilMs).varint(head);
    }
  }

  /** Grants what a {@link Beat} asks. With an older term, it asks for the mandate. */
  record Promise(long term, long untilMs) implements ChatMessage {
    static final int TYPE = 0x6E;

    static Promise read(WireReader in) {
      return new Promise(in.varint(), in.varint());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.varint(term).varint(untilMs);
    }
  }

  /**
   * The sender has given up the leader of a term, and offers the receiver its place.
   *
   * @param head the number of the newest batch that the sender holds
   */
  record Vote(long term, long head, byte[] signature) implements ChatMessage {
    static final int TYPE = 0x6F;
    private static final String PURPOSE = "chat vote";

    static Vote read(WireReader in) {
      return new Vote(in.varint(), in.varint(), in.raw(SigningKey.SIGNATURE_BYTES));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.varint(term).varint(head).raw(signature);
    }

    static Vote sign(Epoch epoch, SigningKey member, long term, long head) {
      return new Vote(term, head, epoch.sign(member, PURPOSE, content(term)));
    }

    static boolean isSigned(Seat seat, Delegate by, long term, byte[] signature) {
      return seat.epoch()
          .verify(seat.curves(), by.key().bytes(), PURPOSE, content(term), signature);
    }

    private static byte[] content(long term) {
      return new WireWriter().varint(term).toBytes();
    }
  }

  /**
   * A vote as the source is shown it.
   *
   * @param voter the first 32 bits of the member's key
   */
  record Ballot(int voter, byte[] signature) {
    static int nameOf(Delegate member) {
      return ByteBuffer.wrap(member.key().bytes()).getInt();
    }
  }

  /** The winner asks the source for the next term. A large majority takes several claims. */
  record Claim(long term, long head, List<Ballot> ballots) implements ChatMessage {
    static final int TYPE = 0x70;
    static final int MAX_BALLOTS = 16;

    static Claim read(WireReader in) {
      return new Claim(
          in.varint(),
          in.varint(),
          in.list(item -> new Ballot(item.i32(), item.raw(SigningKey.SIGNATURE_BYTES))));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.varint(term).varint(head);
      out.list(ballots, (item, ballot) -> item.i32(ballot.voter()).raw(ballot.signature()));
    }
  }
}
