package org.coppice.overlay.time;

/** A wait that doubles each time that it is taken, up to a limit. */
public final class Backoff {
  private final long firstNs;
  private final long longestNs;
  private long waitNs;

  public Backoff(long firstNs, long longestNs) {
    this.firstNs = firstNs;
    this.longestNs = longestNs;
    waitNs = firstNs;
  }

  /** The wait after one more try in vain. */
  public long next() {
    long takenNs = waitNs;
    waitNs = Math.min(longestNs, 2 * waitNs);
    return takenNs;
  }

  public void reset() {
    waitNs = firstNs;
  }

  /** Makes the next wait no longer than this. */
  public void shortenTo(long mostNs) {
    waitNs = Math.min(waitNs, mostNs);
  }
}
