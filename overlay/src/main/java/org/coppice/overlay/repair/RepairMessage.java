package org.coppice.overlay.repair;

import java.util.BitSet;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** The messages of repair. Answers that carry data are stream datagrams. */
sealed interface RepairMessage extends Message {
  /**
   * Asks for enough fragments, of any color, to make a block whole.
   *
   * @param isBackfill the block is for a late start, and may wait behind all else
   * @param passesOn the asker has upload with which to serve others in turn
   * @param extra how many more to send, against loss
   */
  record Ask(
      int block, boolean needsDigest, boolean isBackfill, boolean passesOn, int extra, BitSet held)
      implements RepairMessage {
    static final int TYPE = 0x30;

    static Ask read(WireReader in) {
      int block = in.i32();
      int flags = in.u8();
      return new Ask(
          block,
          (flags & 1) != 0,
          (flags & 2) != 0,
          (flags & 4) != 0,
          in.u8(),
          BitSet.valueOf(in.raw(in.count(16))));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.i32(block)
          .u8((needsDigest ? 1 : 0) | (isBackfill ? 2 : 0) | (passesOn ? 4 : 0))
          .u8(extra)
          .blob(held.toByteArray());
    }
  }

  /**
   * The sender cannot make the block whole just now: ask another.
   *
   * @param holder a relay that the sender has just sent the block to
   */
  record Lack(int block, @Nullable Contact holder) implements RepairMessage {
    static final int TYPE = 0x31;

    Lack(int block) {
      this(block, null);
    }

    static Lack read(WireReader in) {
      return new Lack(in.i32(), in.remaining() > 0 ? in.optional(WireReader::contact) : null);
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.i32(block);
      if (holder != null) {
        out.bool(true).contact(holder);
      }
    }
  }

  /**
   * Gossip of the blocks that a node holds whole and would send.
   *
   * @param whole bit i stands for block {@code newest - i}
   */
  record Holdings(int newest, long whole, boolean isAnswer) implements RepairMessage {
    static final int TYPE = 0x32;

    static Holdings read(WireReader in) {
      return new Holdings(in.i32(), in.i64(), in.bool());
    }

    boolean has(int block) {
      return Integer.compareUnsigned(newest - block, Long.SIZE) < 0
          && (whole >>> (newest - block) & 1) != 0;
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.i32(newest).i64(whole).bool(isAnswer);
    }
  }
}
