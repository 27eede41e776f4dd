package org.coppice.overlay.link;

import java.util.List;
import org.coppice.overlay.api.Description;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** The messages that keep links themselves working. They belong to no epoch. */
sealed interface LinkMessage extends Message {
  /**
   * Asks a peer to have a third node, which it has named, open its NAT for a caller.
   *
   * @param caller null for the sender, at the address of its link
   * @param lacksAddress the caller does not know the target's address in the caller's family
   * @param hops how often this has been passed on
   */
  record Introduce(NodeId target, @Nullable Address caller, boolean lacksAddress, int hops)
      implements LinkMessage {
    static final int TYPE = 0x01;

    Introduce(NodeId target) {
      this(target, null, false, 0);
    }

    static Introduce read(WireReader in) {
      NodeId target = in.nodeId();
      return in.remaining() == 0
          ? new Introduce(target)
          : new Introduce(target, in.optional(WireReader::address), in.bool(), in.u8());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.nodeId(target);
      if (caller != null || lacksAddress) {
        out.optional(caller, WireWriter::address).bool(lacksAddress).u8(hops);
      }
    }
  }

  /**
   * Asks the receiver to send a datagram to a node that is calling it.
   *
   * @param lacksAddress the caller does not know where to call, so the receiver must
   */
  record Punch(Address caller, boolean lacksAddress) implements LinkMessage {
    static final int TYPE = 0x02;

    static Punch read(WireReader in) {
      return new Punch(in.address(), in.remaining() > 0 && in.bool());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.address(caller);
      if (lacksAddress) {
        out.bool(true);
      }
    }
  }

  /** Answers an Introduce that lacked an address: the sender's own, or one that it has proved. */
  record OtherAddress(NodeId node, Address address) implements LinkMessage {
    static final int TYPE = 0x04;

    static OtherAddress read(WireReader in) {
      return new OtherAddress(in.nodeId(), in.address());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.nodeId(node).address(address);
    }
  }

  /**
   * A step towards a WebRTC connection, which peers pass on to its target.
   *
   * @param origin null from the origin itself; the first hop adds it as it sees it
   * @param description a page's, for an offer or an answer
   */
  record Signal(
      NodeId target, @Nullable Contact origin, int hops, Step step, Description description)
      implements LinkMessage {
    static final int TYPE = 0x05;

    enum Step {
      /** A native node cannot call a page, and asks to be called. */
      INVITE(0),
      OFFER(1),
      ANSWER(2);

      final int code;

      Step(int code) {
        this.code = code;
      }

      static Step of(int code) {
        for (Step step : values()) {
          if (step.code == code) {
            return step;
          }
        }
        throw new MalformedException("unknown step");
      }
    }

    static Signal read(WireReader in) {
      NodeId target = in.nodeId();
      Contact origin = in.optional(WireReader::contact);
      int hops = in.u8();
      Step step = Step.of(in.u8());
      List<Address> candidates = in.list(WireReader::address);
      if (candidates.size() > Description.MAX_CANDIDATES) {
        throw new MalformedException("too many candidates");
      }
      byte[] session = in.raw(in.count(Description.MAX_SESSION_BYTES));
      return new Signal(target, origin, hops, step, new Description(candidates, session));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.nodeId(target).optional(origin, WireWriter::contact).u8(hops).u8(step.code);
      out.list(description.candidates(), WireWriter::address).blob(description.session());
    }
  }

  /** Sent to a peer's new address, and returned from there to prove it. */
  record Challenge(long nonce, boolean isAnswer) implements LinkMessage {
    static final int TYPE = 0x03;

    static Challenge read(WireReader in) {
      return new Challenge(in.i64(), in.bool());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.i64(nonce).bool(isAnswer);
    }
  }
}
