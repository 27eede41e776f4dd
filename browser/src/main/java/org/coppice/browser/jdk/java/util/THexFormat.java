package org.coppice.browser.jdk.java.util;

/** Lower-case hex digits, with nothing between them. */
public final class THexFormat {
  private static final THexFormat PLAIN = new THexFormat();

  private THexFormat() {}

  public static THexFormat of() {
    return PLAIN;
  }

  public static long fromHexDigitsToLong(CharSequence digits) {
    long value = 0;
    for (int i = 0; i < digits.length(); i++) {
      int digit = Character.digit(digits.charAt(i), 16);
      if (digit < 0 || i == 16) {
        throw new IllegalArgumentException("not a number of at most 16 hex digits");
      }
      value = value << 4 | digit;
    }
    return value;
  }

  public String toHexDigits(long value) {
    String digits = Long.toHexString(value);
    return "0".repeat(16 - digits.length()) + digits;
  }

  public String formatHex(byte[] bytes) {
    StringBuilder out = new StringBuilder();
    for (byte next : bytes) {
      out.append(Character.forDigit(next >> 4 & 15, 16)).append(Character.forDigit(next & 15, 16));
    }
    return out.toString();
  }
}
