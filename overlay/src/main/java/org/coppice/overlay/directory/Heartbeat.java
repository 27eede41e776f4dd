package org.coppice.overlay.directory;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * A source's proof that it is still there, at a tenth of the size of a new record. The source makes
 * a chain of hashes and signs its end, which is heartbeat 0. Each later one reveals the value whose
 * hash is the one before, so anyone can check it and nobody else can make it.
 */
record Heartbeat(int number, long high, long low) {
  static final int PERIOD_S = 15;

  /** A record lasts half an hour. */
  static final int LAST = 120;

  /** A new chain, by number. Each is to be kept secret until its time. */
  static List<Heartbeat> chain(Entropy entropy) {
    MessageDigest sha = Sha256.newDigest();
    Heartbeat[] chain = new Heartbeat[LAST + 1];
    chain[LAST] = of(LAST, entropy.secret(2 * Long.BYTES));
    for (int number = LAST; number > 0; number--) {
      chain[number - 1] = chain[number].before(sha);
    }
    return List.of(chain);
  }

  static Heartbeat read(WireReader in) {
    return new Heartbeat(in.count(LAST), in.i64(), in.i64());
  }

  private static Heartbeat of(int number, byte[] bytes) {
    ByteBuffer value = ByteBuffer.wrap(bytes);
    return new Heartbeat(number, value.getLong(), value.getLong());
  }

  void write(WireWriter out) {
    out.varint(number).i64(high).i64(low);
  }

  /** Whether it is the other one, or a later one of the same chain. */
  boolean follows(Heartbeat earlier) {
    MessageDigest sha = Sha256.newDigest();
    Heartbeat beat = this;
    while (beat.number > earlier.number) {
      beat = beat.before(sha);
    }
    return beat.equals(earlier);
  }

  private Heartbeat before(MessageDigest sha) {
    byte[] bytes = ByteBuffer.allocate(17).put((byte) number).putLong(high).putLong(low).array();
    return of(number - 1, sha.digest(bytes));
  }
}
