package org.coppice.browser.jdk;

import java.util.HashSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Methods that TeaVM lacks, cannot compile, makes slow or gets wrong. {@code Redirects} lists them.
 */
public final class MissingMethods {
  private MissingMethods() {}

  public static <T> Stream<T> ofNullable(@Nullable T value) {
    return value == null ? Stream.empty() : Stream.of(value);
  }

  public static <K, V> SortedMap<K, V> emptySortedMap() {
    return new TreeMap<>();
  }

  /** TeaVM's own copies byte by byte. */
  public static byte[] copyOf(byte[] original, int length) {
    return copyOfRange(original, 0, length);
  }

  public static byte[] copyOfRange(byte[] original, int from, int to) {
    byte[] copy = new byte[to - from];
    System.arraycopy(original, from, copy, 0, Math.min(copy.length, original.length - from));
    return copy;
  }

  /** TeaVM's own forgets what it has seen whenever the stream pauses, as between two parts. */
  public static <T> Stream<T> distinct(Stream<T> stream) {
    Set<T> seen = new HashSet<>();
    return stream.filter(seen::add);
  }

  /** Bouncy Castle asks for its settings, and a page has none. */
  public static boolean isOverrideSet(String property) {
    return false;
  }
}
