package org.coppice.overlay.link;

import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * The payload of both handshake messages.
 *
 * @param index what the sender wants at the front of control datagrams to it
 * @param seenAt the address at which the sender sees the receiver
 * @param seenIn where the sender's address table puts that address
 * @param knowsPages the sender can talk to pages, and read their addresses
 */
record Greeting(int index, Place place, Address seenAt, Place seenIn, boolean knowsPages) {
  private static final int KNOWS_PAGES = 1;

  static Greeting read(WireReader in) {
    return new Greeting(
        in.i32(),
        in.place(),
        in.address(),
        in.place(),
        in.remaining() > 0 && (in.u8() & KNOWS_PAGES) != 0);
  }

  byte[] toBytes() {
    return (knowsPages ? start().u8(KNOWS_PAGES) : start()).toBytes();
  }

  /** With a {@link Knock}'s mark where the padding would begin. */
  byte[] toBytes(int mark) {
    return start().u8(knowsPages ? KNOWS_PAGES : 0).i32(mark).toBytes();
  }

  private WireWriter start() {
    return new WireWriter().i32(index).place(place).address(seenAt).place(seenIn);
  }
}
