package org.coppice.browser.jdk;

import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Static methods that TeaVM lacks or cannot compile. {@code Redirects} lists them. */
public final class MissingMethods {
  private MissingMethods() {}

  public static <T> Stream<T> ofNullable(@Nullable T value) {
    return value == null ? Stream.empty() : Stream.of(value);
  }

  public static <K, V> SortedMap<K, V> emptySortedMap() {
    return new TreeMap<>();
  }

  /** Bouncy Castle asks for its settings, and a page has none. */
  public static boolean isOverrideSet(String property) {
    return false;
  }
}
