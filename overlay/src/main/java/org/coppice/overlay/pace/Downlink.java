package org.coppice.overlay.pace;

import java.util.Arrays;
import org.coppice.overlay.time.Nanos;

/** What a node can tell of the line that it receives on: how much comes, and how long it queues. */
public final class Downlink {
  private static final int SAMPLES = 5;
  private static final long FRESH_NS = Nanos.millis(600);

  private final long[] delaysNs = new long[SAMPLES];
  private final long[] takenNs = new long[SAMPLES];
  private int next;
  private long streamBytes;

  public Downlink() {
    Arrays.fill(takenNs, Nanos.LONG_AGO);
  }

  /** A round trip was this much longer than the least on its link. */
  public void onDelay(long aboveLeastNs, long nowNs) {
    delaysNs[next] = aboveLeastNs;
    takenNs[next] = nowNs;
    next = (next + 1) % SAMPLES;
  }

  public void onStream(int ipBytes) {
    streamBytes += ipBytes;
  }

  /** The IP bytes of all stream datagrams so far. */
  public long streamBytes() {
    return streamBytes;
  }

  /** The delay that most of the last round trips met, so that no one peer's queue counts. */
  public long queueNs(long nowNs) {
    long[] fresh = new long[SAMPLES];
    int count = 0;
    for (int i = 0; i < SAMPLES; i++) {
      if (nowNs - takenNs[i] < FRESH_NS) {
        fresh[count++] = delaysNs[i];
      }
    }
    Arrays.sort(fresh, 0, count);
    return count < 2 ? 0 : fresh[(count - 1) / 2];
  }
}
