package io.dhash.bench.results;

import java.math.BigDecimal;
import java.math.MathContext;

/** Writes numbers without an exponent, and alike in every locale. */
public final class Numbers {
  /** More digits would show only noise. */
  private static final int SHOWN_DIGITS = 3;

  /** Enough to compute ratios from, and to keep the moments of a course over time apart. */
  private static final int STORED_DIGITS = 5;

  private Numbers() {}

  /** For a reader. */
  public static String shown(double value) {
    return rounded(value, SHOWN_DIGITS);
  }

  /** For a results file. A whole number, such as a count, stays exact. */
  public static String stored(double value) {
    return rounded(value, value == Math.rint(value) ? 0 : STORED_DIGITS);
  }

  /** To this many significant digits, where 0 means all of them. */
  private static String rounded(double value, int digits) {
    return Double.isFinite(value)
        ? new BigDecimal(Double.toString(value), new MathContext(digits))
            .stripTrailingZeros()
            .toPlainString()
        : Double.toString(value);
  }
}
