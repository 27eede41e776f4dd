package org.coppice.overlay.tree;

import java.util.Arrays;
import java.util.List;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** The messages that build and keep the trees. Each starts with its tree's number. */
sealed interface TreeMessage extends Message {
  int tree();

  /** Why a node looks for a parent. */
  enum Purpose {
    /** It has none, or must leave the one that it has. */
    NEED(0),
    /** For one nearer than the one that it has. */
    NEARER(1),
    /** For a place higher up. */
    RISE(2),
    /** Its parent has failed: any slot will do, if it comes at once. */
    RESCUE(3);

    private final int code;

    Purpose(int code) {
      this.code = code;
    }

    static Purpose of(int code) {
      return Arrays.stream(values())
          .filter(purpose -> purpose.code == code)
          .findFirst()
          .orElseThrow();
    }

    /** Whether the joiner could as well stay where it is. */
    boolean isByChoice() {
      return this == NEARER || this == RISE;
    }
  }

  /**
   * Asks for a slot.
   *
   * @param want the least {@link Place#closeness} that the joiner will take
   * @param settles nearer nodes have been tried: do not send it to them
   * @param insists this node has sent it elsewhere once, in vain
   * @param needsOpen it may be unable to reach nodes behind NATs
   * @param offersOpen it has no NAT, and no color yet
   * @param depth the joiner's present depth on the tree
   * @param offer its slots if it would take this color when asked, else 0
   * @param looksUp the roots are busy, so a node with no room below is to name those above it
   */
  record Join(
      int tree,
      Purpose purpose,
      int want,
      boolean settles,
      boolean insists,
      boolean needsOpen,
      boolean offersOpen,
      int depth,
      int offer,
      Summary summary,
      Terms terms,
      boolean looksUp)
      implements TreeMessage {
    static final int TYPE = 0x20;

    static Join read(WireReader in) {
      int tree = in.u8();
      int flags = in.u8();
      return new Join(
          tree,
          Purpose.of(flags & 3),
          flags >> 2 & 3,
          (flags & 16) != 0,
          (flags & 32) != 0,
          (flags & 64) != 0,
          (flags & 128) != 0,
          in.u8(),
          in.count(Budget.MAX_SLOTS),
          Summary.read(in),
          Terms.read(in),
          in.remaining() > 0 && in.bool());
    }

    /** Whether the joiner loses little by waiting, and holds nobody else up. */
    boolean canWait() {
      boolean hasParent = depth != Position.NO_DEPTH && purpose != Purpose.RESCUE;
      return purpose.isByChoice()
          || (summary.width() == 0
              && (terms.stake() == Stake.PROTECTION || (hasParent && !terms.isPressed())));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree)
          .u8(
              purpose.code
                  | want << 2
                  | (settles ? 16 : 0)
                  | (insists ? 32 : 0)
                  | (needsOpen ? 64 : 0)
                  | (offersOpen ? 128 : 0))
          .u8(depth)
          .varint(offer);
      summary.write(out);
      terms.write(out);
      if (looksUp) {
        out.bool(true);
      }
    }
  }

  /**
   * Grants a slot. The stream starts at once; a {@link Report} must confirm it.
   *
   * @param adopt the child whose slot this was, for which the joiner keeps one of its own
   * @param isLoan the sender has another color, so the joiner must stay a leaf on this tree
   */
  record Accept(int tree, int pulse, @Nullable NodeId adopt, Lineage lineage, boolean isLoan)
      implements TreeMessage {
    static final int TYPE = 0x21;

    static Accept read(WireReader in) {
      return new Accept(
          in.u8(),
          in.i32(),
          in.optional(WireReader::nodeId),
          Lineage.read(in),
          in.remaining() > 0 && in.bool());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree).i32(pulse).optional(adopt, WireWriter::nodeId);
      lineage.write(out);
      if (isLoan) {
        out.bool(true);
      }
    }
  }

  /**
   * Names others to ask, best first.
   *
   * @param askAgain the sender has more to offer if these fail
   * @param isFull the sender feeds this tree, and has no slot
   */
  record Redirect(int tree, boolean askAgain, boolean isFull, List<Contact> candidates)
      implements TreeMessage {
    static final int TYPE = 0x22;

    static Redirect read(WireReader in) {
      int tree = in.u8();
      int flags = in.u8();
      return new Redirect(tree, (flags & 1) != 0, (flags & 2) != 0, in.list(WireReader::contact));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree).u8((askAgain ? 1 : 0) | (isFull ? 2 : 0)).list(candidates, WireWriter::contact);
    }
  }

  /**
   * Renews a child's slot, every second. Its width is the paper's SetColor.
   *
   * @param isUrgent the parent is to answer at once
   * @param lossPercent how much more it misses from this parent than from its others
   */
  record Report(
      int tree,
      boolean isUrgent,
      int lineageChecksum,
      int lossPercent,
      int offer,
      Summary summary,
      Terms terms)
      implements TreeMessage {
    static final int TYPE = 0x23;

    static Report read(WireReader in) {
      return new Report(
          in.u8(),
          in.bool(),
          in.i32(),
          in.count(100),
          in.count(Budget.MAX_SLOTS),
          Summary.read(in),
          Terms.read(in));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree).bool(isUrgent).i32(lineageChecksum).varint(lossPercent).varint(offer);
      summary.write(out);
      terms.write(out);
    }
  }

  /**
   * A parent's sign of life.
   *
   * @param isUrgent the child is to report at once
   * @param lineage present if the child's is out of date
   */
  record Beat(int tree, boolean isUrgent, @Nullable Lineage lineage) implements TreeMessage {
    static final int TYPE = 0x24;

    static Beat read(WireReader in) {
      return new Beat(in.u8(), in.bool(), in.optional(Lineage::read));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree).bool(isUrgent).optional(lineage, (writer, present) -> present.write(writer));
    }
  }

  /**
   * One part of the list of heads in a child's subtree. It replaces the same part of the last list.
   */
  record Route(int tree, int part, int parts, List<Head> heads) implements TreeMessage {
    static final int TYPE = 0x25;
    static final int MAX_PARTS = 8;
    static final int HEADS_PER_PART = 24;

    static Route read(WireReader in) {
      Route route = new Route(in.u8(), in.u8(), in.count(MAX_PARTS), in.list(Head::read));
      if (route.part >= route.parts || route.heads.size() > HEADS_PER_PART) {
        throw new MalformedException("route list too long");
      }
      return route;
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree).u8(part).varint(parts).list(heads, (writer, head) -> head.write(writer));
    }
  }

  /** How much a parent needs a child's slot. */
  enum Urge {
    /** Any other slot will do, a loan too. */
    MOVE(0),
    /** It only knows of a better parent, of the tree's color. */
    NUDGE(1),
    /** The child is to go at once if it can do without the tree, and else to stay. */
    YIELD(2);

    private final int code;

    Urge(int code) {
      this.code = code;
    }

    static Urge of(int code) {
      return code == NUDGE.code ? NUDGE : code == YIELD.code ? YIELD : MOVE;
    }
  }

  /**
   * Asks a child to find another parent.
   *
   * @param isFinal it has no slot here any more
   * @param want the least closeness for which it should move
   * @param urge how much the sender needs the slot
   */
  record Handover(int tree, boolean isFinal, int want, List<Contact> candidates, Urge urge)
      implements TreeMessage {
    static final int TYPE = 0x26;

    static Handover read(WireReader in) {
      return new Handover(
          in.u8(),
          in.bool(),
          in.count(Place.SAME_AS),
          in.list(WireReader::contact),
          Urge.of(in.remaining() > 0 ? in.u8() : 0));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree).bool(isFinal).varint(want).list(candidates, WireWriter::contact);
      if (urge != Urge.MOVE) {
        out.u8(urge.code);
      }
    }
  }

  /** Gives a slot back. */
  record Leave(int tree) implements TreeMessage {
    static final int TYPE = 0x27;

    static Leave read(WireReader in) {
      return new Leave(in.u8());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree);
    }
  }

  /** A root asks a node to take a color that has run short: the paper's SourceAccept. */
  record TakeColor(int tree) implements TreeMessage {
    static final int TYPE = 0x28;

    static TakeColor read(WireReader in) {
      return new TakeColor(in.u8());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree);
    }
  }

  /** A root tells a viewer that waits for a place to try again now. The tree means nothing. */
  record Invite(int tree) implements TreeMessage {
    static final int TYPE = 0x2A;

    static Invite read(WireReader in) {
      return new Invite(in.u8());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree);
    }
  }

  /**
   * Answered at once, so that the sender can see its own queue grow. The tree means nothing.
   *
   * @param ballast how many bytes follow only to load the sender's line; the reader skips them
   */
  record Ping(int tree, int nonce, boolean isAnswer, int ballast) implements TreeMessage {
    static final int TYPE = 0x2B;

    static Ping read(WireReader in) {
      return new Ping(in.u8(), in.i32(), in.bool(), 0);
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree).i32(nonce).bool(isAnswer).raw(new byte[ballast]);
    }
  }

  /**
   * A root's one answer to all the Joins of a node that it has no time for. The tree means nothing.
   *
   * @param pauseNs how long not to ask it for any tree
   * @param longPauseNs the same for searches that can wait
   * @param ushers viewers who can show the way into every tree
   * @param areOpen none of them has a NAT, so none needs the root to introduce it
   */
  record Busy(int tree, long pauseNs, long longPauseNs, List<Contact> ushers, boolean areOpen)
      implements TreeMessage {
    static final int TYPE = 0x2C;
    static final int MAX_PAUSE_MS = 60_000;

    static Busy read(WireReader in) {
      return new Busy(
          in.u8(),
          Nanos.millis(in.count(MAX_PAUSE_MS)),
          Nanos.millis(in.count(MAX_PAUSE_MS)),
          in.list(WireReader::contact),
          in.bool());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree).varint(pauseNs / Nanos.MILLISECOND).varint(longPauseNs / Nanos.MILLISECOND);
      out.list(ushers, WireWriter::contact).bool(areOpen);
    }
  }

  /** Tells a node that one of its children has failed the sender. */
  record Complaint(int tree, NodeId accused) implements TreeMessage {
    static final int TYPE = 0x29;

    static Complaint read(WireReader in) {
      return new Complaint(in.u8(), in.nodeId());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(tree).nodeId(accused);
    }
  }
}
