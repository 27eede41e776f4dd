package org.coppice.overlay.identity;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What lets a viewer watch a private channel. It shows only in {@link ChannelLink#text}. */
public final class ChannelSecret {
  static final int BYTES = 16;
  static final int LETTERS = CheckedText.letters(BYTES);

  private final byte[] bytes;

  ChannelSecret(byte[] bytes) {
    this.bytes = bytes;
  }

  static ChannelSecret parse(String text) {
    return new ChannelSecret(CheckedText.decode(text, BYTES, "secret"));
  }

  String text() {
    return CheckedText.encode(bytes);
  }

  /** A 256-bit key for one purpose in one epoch. */
  byte[] derive(String purpose, byte[] salt) {
    return Sha256.of(("coppice/1 " + purpose).getBytes(StandardCharsets.US_ASCII), bytes, salt);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ChannelSecret that && MessageDigest.isEqual(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(Sha256.of(bytes));
  }

  @Override
  public String toString() {
    return "(secret)";
  }
}
