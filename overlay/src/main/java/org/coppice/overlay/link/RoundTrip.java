package org.coppice.overlay.link;

import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Smoothed;
import org.coppice.overlay.time.WindowedMin;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** Measures a link's round trip from the stamp and the echo that control datagrams carry. */
final class RoundTrip {
  private static final long LONGEST_NS = Nanos.seconds(5);

  /** A handshake with a busy root can take seconds, which says nothing of the path. */
  private static final long LONGEST_GUESS_NS = Nanos.millis(400);

  private final Smoothed smoothed;
  private final WindowedMin least = new WindowedMin(Nanos.seconds(120));
  private int peerStamp;
  private long peerStampNs;

  /** The handshake's time may include a retry, so the first true sample replaces it. */
  RoundTrip(long handshakeNs, long nowNs) {
    smoothed = new Smoothed(0.25, (double) Math.min(handshakeNs, LONGEST_GUESS_NS));
    least.add(handshakeNs, nowNs);
  }

  long smoothedNs() {
    return (long) smoothed.mean();
  }

  /** Writes this node's clock, and the peer's last stamp moved on by the time that it was held. */
  void write(WireWriter out, long nowNs) {
    out.i32(micros(nowNs) | 1)
        .i32(peerStamp == 0 ? 0 : (peerStamp + micros(nowNs - peerStampNs)) | 1);
    peerStamp = 0;
  }

  /** Returns by how much this round trip exceeds the least, or -1 if there is no echo. */
  long read(WireReader in, long nowNs) {
    int stamp = in.i32();
    int echo = in.i32();
    if (stamp != 0) {
      peerStamp = stamp;
      peerStampNs = nowNs;
    }
    long sampleNs = Math.max(0, micros(nowNs) - echo) * Nanos.MICROSECOND;
    if (echo == 0 || sampleNs > LONGEST_NS) {
      return -1;
    }
    smoothed.add((double) sampleNs);
    least.add(sampleNs, nowNs);
    return sampleNs - least.min();
  }

  private static int micros(long nanos) {
    return (int) (nanos / Nanos.MICROSECOND);
  }
}
