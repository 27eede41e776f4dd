package org.coppice.overlay.committee;

import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * What a viewer tells a member of the committee of its idle upload.
 *
 * @param color the tree on which it takes children, or {@link #NO_COLOR}
 * @param depth its depth there
 * @param lends a bit for each tree that it could lend
 * @param free the slots that anyone may have
 * @param slack those that a pressed joiner could get
 */
public record Vacancy(
    int rendition, Reachability reach, int color, int depth, long lends, int free, int slack)
    implements CommitteeMessage {
  public static final int NO_COLOR = 255;

  static final int TYPE = 0x4B;

  private static final int MAX_SLOTS = 1 << 16;

  static Vacancy read(WireReader in) {
    return new Vacancy(
        in.u8(),
        reachOf(in.u8()),
        in.u8(),
        in.u8(),
        in.varint(),
        in.count(MAX_SLOTS),
        in.count(MAX_SLOTS));
  }

  static Reachability reachOf(int code) {
    return code == 1
        ? Reachability.OPEN
        : code == 2 ? Reachability.SYMMETRIC_NAT : Reachability.NAT;
  }

  static int codeOf(Reachability reach) {
    return reach == Reachability.OPEN ? 1 : reach == Reachability.SYMMETRIC_NAT ? 2 : 0;
  }

  @Override
  public int type() {
    return TYPE;
  }

  @Override
  public void write(WireWriter out) {
    out.u8(rendition).u8(codeOf(reach)).u8(color).u8(depth).varint(lends);
    out.varint(free).varint(slack);
  }

  boolean isEmpty() {
    return (free == 0 && slack == 0) || (color == NO_COLOR && lends == 0);
  }

  /** Whether the member should hear of the change now, and not with the next renewal. */
  boolean differsMuchFrom(Vacancy told) {
    return color != told.color
        || reach != told.reach
        || isEmpty() != told.isEmpty()
        || 2 * Math.abs(free - told.free) > Math.max(free, told.free);
  }
}
