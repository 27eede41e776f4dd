package org.coppice.benchmarks.lab;

import java.util.Arrays;
import java.util.stream.IntStream;

/** When each numbered packet went in, and when it first came out. Safe for several threads. */
public final class PacketTimes {
  private static final long NEVER = Long.MAX_VALUE;

  private long[] inNs = new long[1024];
  private long[] delayNs = new long[1024];
  private int count;
  private long firstOutputNs = NEVER;

  /**
   * The delays of a run of packets, in rising order. A lost packet's delay is endless, so loss can
   * only make a percentile worse.
   */
  public record Delays(long[] sortedNs) {
    public int packets() {
      return sortedNs.length;
    }

    public long lost() {
      return laterThan(NEVER - 1);
    }

    public long laterThan(long limitNs) {
      return Arrays.stream(sortedNs).filter(ns -> ns > limitNs).count();
    }

    public double percentileMs(double percent) {
      long ns = sortedNs[(int) Math.ceil(percent / 100 * sortedNs.length) - 1];
      return ns == NEVER ? Double.POSITIVE_INFINITY : ns / 1e6;
    }
  }

  synchronized void onInput(int packets, long nowNs) {
    if (count + packets > inNs.length) {
      inNs = Arrays.copyOf(inNs, 2 * (count + packets));
      delayNs = Arrays.copyOf(delayNs, inNs.length);
    }
    Arrays.fill(inNs, count, count + packets, nowNs);
    Arrays.fill(delayNs, count, count + packets, NEVER);
    count += packets;
  }

  synchronized void onOutput(int number, long nowNs) {
    delayNs[number] = Math.min(delayNs[number], nowNs - inNs[number]);
    firstOutputNs = Math.min(firstOutputNs, nowNs);
  }

  /** Whether anything has come out since the start, or since {@link #forgetOutput}. */
  public synchronized boolean hasOutput() {
    return firstOutputNs != NEVER;
  }

  public synchronized long firstOutputNs() {
    return firstOutputNs;
  }

  public synchronized void forgetOutput() {
    firstOutputNs = NEVER;
  }

  /** The packets that went in between two readings of {@link System#nanoTime}. */
  public synchronized Delays between(long fromNs, long toNs) {
    return new Delays(
        IntStream.range(0, count)
            .filter(i -> inNs[i] >= fromNs && inNs[i] < toNs)
            .mapToLong(i -> delayNs[i])
            .sorted()
            .toArray());
  }
}
