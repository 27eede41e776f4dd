package org.coppice.browser.jdk.java.util;

import java.util.random.RandomGenerator;

/** SplitMix64, which gives the same longs as the JDK's class. */
public final class TSplittableRandom implements RandomGenerator {
  private long state;

  public TSplittableRandom(long seed) {
    state = seed;
  }

  @Override
  public long nextLong() {
    state += 0x9E3779B97F4A7C15L;
    long mixed = (state ^ (state >>> 30)) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
    return mixed ^ (mixed >>> 31);
  }
}
