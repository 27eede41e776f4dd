package org.coppice.overlay.gossip;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.wire.MalformedException;

/** Rules for the content of every kind of rumor. */
public final class Rumors {
  private Rumors() {}

  /** A rumor is known by its hash, so a second spelling of it would go round as a new one. */
  public static void requireCanonical(byte[] received, byte[] written) {
    if (!Arrays.equals(received, written)) {
      throw new MalformedException("not the rumor's one spelling");
    }
  }

  /** At most so many code points of the text. */
  static String cut(String text, int characters) {
    return fits(text, characters)
        ? text
        : text.substring(0, text.offsetByCodePoints(0, characters));
  }

  /** How 64 bits of a key or a hash are shown, to stand for a sender or a line. */
  public static String nameOf(long bits) {
    return HexFormat.of().toHexDigits(bits);
  }

  static boolean isName(String text) {
    return text.length() == 16 && text.chars().allMatch(c -> "0123456789abcdef".indexOf(c) >= 0);
  }

  /** The first 64 bits of its SHA-256. */
  public static long idOf(byte[] rumor) {
    return ByteBuffer.wrap(Sha256.of(rumor)).getLong();
  }

  public static boolean fits(String text, int characters) {
    return text.codePointCount(0, text.length()) <= characters;
  }
}
