package org.coppice.overlay.identity;

import java.util.Arrays;
import java.util.Locale;
import org.bouncycastle.util.encoders.Base32;

/** Bytes as lower-case base 32, with a checksum that catches typing mistakes. */
final class CheckedText {
  private CheckedText() {}

  /**
   * The checksum takes at least two bytes, and fills the text to a whole group of eight letters.
   */
  private static int paddedBytes(int length) {
    return (length + 2 + 4) / 5 * 5;
  }

  /** How long the text of so many bytes is. */
  static int letters(int length) {
    return paddedBytes(length) / 5 * 8;
  }

  static String encode(byte[] value) {
    byte[] padded = Arrays.copyOf(value, paddedBytes(value.length));
    System.arraycopy(Sha256.of(value), 0, padded, value.length, padded.length - value.length);
    return Base32.toBase32String(padded).toLowerCase(Locale.ROOT);
  }

  static byte[] decode(String text, int length, String what) {
    int letters = letters(length);
    if (text.length() != letters) {
      throw new IllegalArgumentException(
          "the "
              + what
              + " has "
              + text.length()
              + " characters, not "
              + letters
              + "; copy it again, whole");
    }
    if (text.chars().allMatch(c -> PastedText.isLetterOrDigit((char) c) && "0189".indexOf(c) < 0)) {
      byte[] value = Arrays.copyOf(Base32.decode(text.toUpperCase(Locale.ROOT)), length);
      if (encode(value).equalsIgnoreCase(text)) {
        return value;
      }
    }
    throw new IllegalArgumentException("the " + what + " has a typing mistake; copy it again");
  }
}
