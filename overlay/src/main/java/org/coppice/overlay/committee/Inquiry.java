package org.coppice.overlay.committee;

import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * Asks a member of the committee who has a slot on a tree.
 *
 * @param want the least {@link Place#closeness} that the asker will take
 * @param borrows a loan would do
 * @param isPressed so would a weaker claim's slot
 * @param forwards the tree is the asker's color, so it could take a leaf's place and feed it
 */
public record Inquiry(
    int rendition,
    int tree,
    Reachability reach,
    int want,
    boolean borrows,
    boolean isPressed,
    boolean forwards)
    implements CommitteeMessage {
  static final int TYPE = 0x49;

  static Inquiry read(WireReader in) {
    int rendition = in.u8();
    int tree = in.count(Layout.MAX_TREES - 1);
    int flags = in.u8();
    return new Inquiry(
        rendition,
        tree,
        Vacancy.reachOf(flags & 3),
        flags >> 2 & 3,
        (flags & 16) != 0,
        (flags & 32) != 0,
        (flags & 64) != 0);
  }

  @Override
  public int type() {
    return TYPE;
  }

  @Override
  public void write(WireWriter out) {
    int needs = (borrows ? 16 : 0) | (isPressed ? 32 : 0) | (forwards ? 64 : 0);
    out.u8(rendition).varint(tree).u8(Vacancy.codeOf(reach) | want << 2 | needs);
  }
}
