package org.coppice.overlay.directory;

import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * A record as nodes pass it on. Only the record and its heartbeat can be checked.
 *
 * @param ageS how long ago the source sent the heartbeat
 * @param network a hash of the network that it was announced from
 */
record Copy(ChannelRecord signed, Heartbeat beat, int ageS, int network) {
  private static final int EXTRA_BYTES = 22;

  static Copy read(WireReader in) {
    return new Copy(ChannelRecord.read(in), Heartbeat.read(in), in.u8(), in.i32());
  }

  static int networkOf(Address address) {
    return new WireReader(Sha256.of(address.prefix().ip())).i32();
  }

  void write(WireWriter out) {
    signed.write(out);
    beat.write(out);
    out.u8(ageS).i32(network);
  }

  /** At least the bytes that {@link #write} takes. */
  int size() {
    return signed.size() + EXTRA_BYTES;
  }

  /** The version that a record signed at this heartbeat would have. The next one has more. */
  long stamp() {
    return signed.version + (long) beat.number() * Heartbeat.PERIOD_S;
  }

  boolean outdoes(ChannelRecord other) {
    return !signed.isSameAs(other) && stamp() >= other.version;
  }

  Pulse pulse() {
    return new Pulse(signed.position, beat, ageS);
  }

  /** A copy's heartbeat alone, for a node that has the record. */
  record Pulse(long position, Heartbeat beat, int ageS) {
    static final int BYTES = 26;

    static Pulse read(WireReader in) {
      return new Pulse(in.i64(), Heartbeat.read(in), in.u8());
    }

    void write(WireWriter out) {
      beat.write(out.i64(position));
      out.u8(ageS);
    }
  }
}
