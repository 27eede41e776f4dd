package org.coppice.overlay.stream;

import java.util.Objects;
import java.util.function.Predicate;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** A run of consecutive blocks, up to the newest whose digest has come. Numbers wrap. */
public final class Window {
  /** A late joiner catches up from no further back than this. */
  static final long BACKFILL_NS = Nanos.seconds(5);

  /** A start is kept for its picture up to this age: 250 frames at 24 a second, and a margin. */
  static final long STILL_NS = Nanos.seconds(12);

  private static final int MAX_BLOCKS = 4096;
  private static final long MAX_BYTES = 32 << 20;

  private @Nullable Block[] ring = new Block[32];
  private int oldest;
  private int size;
  private long bytes;

  public boolean isEmpty() {
    return size == 0;
  }

  public int oldest() {
    return oldest;
  }

  public int newest() {
    return oldest + size - 1;
  }

  public @Nullable Block get(int number) {
    return Integer.compareUnsigned(number - oldest, size) < 0
        ? ring[number & (ring.length - 1)]
        : null;
  }

  boolean isAhead(int number) {
    return size == 0 || number - newest() > 0;
  }

  /** Files a checked digest, and leaves a place for each block that it shows to be missing. */
  Block describe(Digest digest, long inputNs, long nowNs) {
    int number = digest.header().block();
    if (isAhead(number)) {
      extendTo(number, inputNs, nowNs);
    }
    Block block = at(number);
    block.describe(digest, inputNs);
    bytes += weight(block);
    while (size > 1 && bytes > MAX_BYTES) {
      dropOldest();
    }
    return block;
  }

  /** Leaves a place for older blocks, down to this one. */
  void extendBackTo(int number, long nowNs) {
    long inputNs = at(oldest).inputNs - BACKFILL_NS;
    while (number - oldest < 0 && size < MAX_BLOCKS) {
      grow();
      put(new Block(--oldest, inputNs, nowNs));
    }
  }

  void dropWhile(Predicate<Block> isSpent) {
    while (size > 1 && isSpent.test(at(oldest))) {
      dropOldest();
    }
  }

  Block at(int number) {
    return Objects.requireNonNull(get(number));
  }

  private void extendTo(int number, long inputNs, long nowNs) {
    while (size > 0 && number - oldest >= MAX_BLOCKS) {
      dropOldest();
    }
    long previousNs = size == 0 ? inputNs : at(newest()).inputNs;
    if (size == 0) {
      oldest = number;
    }
    int missing = number - newest();
    for (int step = 1; step <= missing; step++) {
      grow();
      put(new Block(oldest + size, previousNs + (inputNs - previousNs) / missing * step, nowNs));
    }
  }

  private void put(Block block) {
    ring[block.number() & (ring.length - 1)] = block;
    size++;
  }

  private void grow() {
    if (size == ring.length) {
      @Nullable Block[] larger = new Block[2 * size];
      for (int i = 0; i < size; i++) {
        larger[(oldest + i) & (larger.length - 1)] = at(oldest + i);
      }
      ring = larger;
    }
  }

  private void dropOldest() {
    bytes -= weight(at(oldest));
    ring[oldest++ & (ring.length - 1)] = null;
    size--;
  }

  private static long weight(Block block) {
    Digest digest = block.digest();
    return digest == null ? 0 : (long) digest.shape().total() * digest.shape().payloadBytes();
  }
}
