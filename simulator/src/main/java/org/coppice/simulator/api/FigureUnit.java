package org.coppice.simulator.api;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** What a figure counts, and how it is shown. */
public enum FigureUnit {
  NUMBER,
  /** From 0 to 1; shown in percent. */
  SHARE,
  SECONDS,
  BITS_PER_SECOND,
  BYTES,
  /** A ratio. */
  TIMES;

  private static final MathContext DIGITS = new MathContext(3);

  /** Infinity stands for a thing that never happened, and NaN for one that was never sampled. */
  public String format(double value) {
    if (Double.isNaN(value)) {
      return "no samples";
    }
    if (Double.isInfinite(value)) {
      return this == SECONDS ? "never" : "infinite";
    }
    return switch (this) {
      case NUMBER -> rounded(value);
      case SHARE -> percent(value) + "%";
      case SECONDS -> Math.abs(value) < 1 ? rounded(value * 1e3) + " ms" : rounded(value) + " s";
      case BITS_PER_SECOND -> scaled(value, "bit/s");
      case BYTES -> scaled(value, "B");
      case TIMES -> rounded(value) + "x";
    };
  }

  /** Rounds down near 100%, so that a loss never shows as none. */
  private static String percent(double share) {
    if (share < 0.99 || share > 1) {
      return rounded(share * 100);
    }
    BigDecimal percent = BigDecimal.valueOf(share).movePointRight(2);
    return percent.setScale(4, RoundingMode.DOWN).stripTrailingZeros().toPlainString();
  }

  private static String scaled(double value, String unit) {
    if (value >= 1e6) {
      return rounded(value / 1e6) + " M" + unit;
    }
    return value >= 1e3 ? rounded(value / 1e3) + " k" + unit : rounded(value) + " " + unit;
  }

  private static String rounded(double value) {
    return Math.abs(value) >= 100
        ? Long.toString(Math.round(value))
        : BigDecimal.valueOf(value).round(DIGITS).stripTrailingZeros().toPlainString();
  }
}
