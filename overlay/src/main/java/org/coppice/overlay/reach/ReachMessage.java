package org.coppice.overlay.reach;

import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** The messages of a port check. They belong to no epoch. */
public sealed interface ReachMessage extends Message {
  /** Asks for a probe. It names no address, so it cannot aim one at anybody else. */
  record CheckPort(long nonce) implements ReachMessage {
    public static final int TYPE = 0x50;

    /** Makes the request longer than the probe and the answer together, IPv6 headers included. */
    private static final int BALLAST_BYTES = 80;

    public static CheckPort read(WireReader in) {
      CheckPort check = new CheckPort(in.i64());
      in.slice(BALLAST_BYTES);
      return check;
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.i64(nonce).raw(new byte[BALLAST_BYTES]);
    }
  }

  /** Says where a probe went, so that its absence means something. */
  record Probed(long nonce, Address at) implements ReachMessage {
    public static final int TYPE = 0x51;

    public static Probed read(WireReader in) {
      return new Probed(in.i64(), in.address());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.i64(nonce).address(at);
    }
  }
}
