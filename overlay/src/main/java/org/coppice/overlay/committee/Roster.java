package org.coppice.overlay.committee;

import java.nio.ByteBuffer;
import java.util.List;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * What the source signs of its committee: who sits on it, and who may stand for it.
 *
 * @param draw the lottery's random number, which nobody but the source knew beforehand
 * @param odds how many tickets in {@link #TICKETS} win
 * @param members the longest-serving first
 */
record Roster(long draw, int odds, List<Delegate> members) {
  static final int TICKETS = 1 << 20;
  static final int MAX_MEMBERS = 64;
  static final Roster NONE = new Roster(0, 0, List.of());

  static Roster read(WireReader in) {
    Roster roster =
        new Roster(
            in.i64(),
            in.count(TICKETS),
            in.list(
                item -> new Delegate(item.contact(), new ChannelKey(item.raw(ChannelKey.BYTES)))));
    if (roster.members.size() > MAX_MEMBERS) {
      throw new MalformedException("committee too large");
    }
    return roster;
  }

  void write(WireWriter out) {
    out.i64(draw).varint(odds);
    out.list(members, (item, member) -> item.contact(member.contact()).raw(member.key().bytes()));
  }

  /** A ticket goes with a network, so neither new keys nor new ports buy another. */
  int ticketOf(Address address) {
    byte[] hash = Sha256.of(new WireWriter().i64(draw).address(networkOf(address)).toBytes());
    return ByteBuffer.wrap(hash).getInt() & (TICKETS - 1);
  }

  boolean wins(Address address) {
    return odds > 0 && ticketOf(address) < odds;
  }

  static Address networkOf(Address address) {
    return address.scope() == Address.Scope.PUBLIC ? address.prefix() : address;
  }
}
