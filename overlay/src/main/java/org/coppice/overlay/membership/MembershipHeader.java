package org.coppice.overlay.membership;

import java.util.List;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * What rides on every membership message.
 *
 * @param isRoot the sender belongs in no view
 * @param carriesStream it may be asked for blocks
 * @param leans the receiver is the nearest that it can reach on one side of the ring
 * @param isBusy so many know it that others should be preferred
 * @param suspects the first 64 bits of the ids of members that have just stopped answering it
 * @param rider bytes of the layer above
 */
record MembershipHeader(
    boolean isRoot,
    boolean carriesStream,
    boolean leans,
    boolean isBusy,
    List<Long> suspects,
    byte[] rider) {
  void write(WireWriter out) {
    out.u8((isRoot ? 1 : 0) | (carriesStream ? 2 : 0) | (leans ? 4 : 0) | (isBusy ? 8 : 0));
    out.list(suspects, WireWriter::i64).blob(rider);
  }

  static MembershipHeader read(WireReader in) {
    int flags = in.u8();
    return new MembershipHeader(
        (flags & 1) != 0,
        (flags & 2) != 0,
        (flags & 4) != 0,
        (flags & 8) != 0,
        in.list(WireReader::i64),
        in.blob());
  }
}
