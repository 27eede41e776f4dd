package org.coppice.overlay.identity;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A channel's name: its public Ed25519 key. */
public final class ChannelKey {
  public static final int BYTES = 32;
  static final int LETTERS = CheckedText.letters(BYTES + 1);
  private static final byte TEXT_VERSION = 1;

  private final byte[] bytes;

  public ChannelKey(byte[] bytes) {
    if (bytes.length != BYTES) {
      throw new IllegalArgumentException("a channel key has " + BYTES + " bytes");
    }
    this.bytes = bytes.clone();
  }

  /**
   * Reads the form that {@link #toString} gives, in either letter case.
   *
   * @throws IllegalArgumentException with a message fit to show
   */
  public static ChannelKey parse(String text) {
    byte[] value = CheckedText.decode(text.strip(), BYTES + 1, "channel key");
    if (value[BYTES] != TEXT_VERSION) {
      throw new IllegalArgumentException("the channel key needs a newer Coppice; upgrade this one");
    }
    return new ChannelKey(Arrays.copyOf(value, BYTES));
  }

  public byte[] bytes() {
    return bytes.clone();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ChannelKey that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  @Override
  public String toString() {
    byte[] value = Arrays.copyOf(bytes, BYTES + 1);
    value[BYTES] = TEXT_VERSION;
    return CheckedText.encode(value);
  }
}
