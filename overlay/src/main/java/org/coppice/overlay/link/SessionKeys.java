package org.coppice.overlay.link;

import java.nio.ByteBuffer;
import java.util.BitSet;
import org.coppice.overlay.identity.Aead;
import org.coppice.overlay.identity.DhKey;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** The keys from one handshake: seals and opens control datagrams, and refuses replays. */
final class SessionKeys {
  static final int HEADER_BYTES = 9;
  private static final long LAST_COUNTER = 0xFFFF_FFFFL;
  private static final int WINDOW = 1024;

  final NodeId peer;
  final int index;
  final int peerIndex;
  private final byte[] sendKey;
  private final byte[] receiveKey;
  private final Aead aead;
  private final BitSet seen = new BitSet();
  private long sent;
  private long highest = -1;

  SessionKeys(Noise.Result handshake, int index, int peerIndex, Aead aead) {
    this.peer = DhKey.idOf(handshake.peerKey());
    this.index = index;
    this.peerIndex = peerIndex;
    this.sendKey = handshake.sendKey();
    this.receiveKey = handshake.receiveKey();
    this.aead = aead;
  }

  /**
   * True when half the counters are used: time for a new handshake, long before one could repeat.
   */
  boolean isWorn() {
    return sent > LAST_COUNTER / 2;
  }

  byte[] seal(byte[] plain) {
    WireWriter out = new WireWriter().u8(Wire.CONTROL).i32(peerIndex).i32((int) sent);
    return out.raw(aead.encrypt(sendKey, sent++, out.toBytes(), plain)).toBytes();
  }

  /** Returns null, and counts why, if the datagram is forged or has been seen. */
  byte @Nullable [] open(byte[] datagram, Drops drops) {
    WireReader in = new WireReader(datagram);
    byte[] header = in.raw(HEADER_BYTES);
    long counter = Integer.toUnsignedLong(ByteBuffer.wrap(header).getInt(5));
    if (counter <= highest - WINDOW || (counter <= highest && seen.get(slot(counter)))) {
      drops.count(Drops.Reason.REPLAYED);
      return null;
    }
    byte[] plain = aead.decrypt(receiveKey, counter, header, in.raw(in.remaining()));
    if (plain == null) {
      drops.count(Drops.Reason.UNAUTHENTIC);
      return null;
    }
    for (long skipped = Math.max(highest + 1, counter - WINDOW); skipped < counter; skipped++) {
      seen.clear(slot(skipped));
    }
    highest = Math.max(highest, counter);
    seen.set(slot(counter));
    return plain;
  }

  private static int slot(long counter) {
    return (int) (counter % WINDOW);
  }
}
