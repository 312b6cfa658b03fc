package io.dhash.bench.trace;

import java.math.BigDecimal;
import java.util.regex.Pattern;

/** Reads integers as programs and spreadsheets write them: exactly, or not at all. */
final class WholeNumbers {
  private static final int MAX_DIGITS = 19;

  /** From this many digits on, Excel saves six of them and an exponent, less trailing zeros. */
  private static final int ROUNDED_FROM_DIGITS = 12;

  private static final int ROUNDED_TO_DIGITS = 5;

  private static final Pattern PLAIN = Pattern.compile("-?\\d{1,18}");

  private WholeNumbers() {}

  /**
   * Parses 100, 100.0, 1e+02 or 1,000,000.
   *
   * @param decimalPoint whether the decimal mark is known to be a point; else it may be a comma
   * @throws NumberFormatException with a message that continues a sentence about the text
   */
  static long parse(String text, boolean decimalPoint) {
    if (PLAIN.matcher(text).matches()) {
      return Long.parseLong(text);
    }
    return exact(Decimals.parse(text, decimalPoint));
  }

  /** Returns the number, or throws as {@link #parse} does. */
  static long exact(BigDecimal number) {
    long digits = (long) number.precision() - number.scale();
    if (number.signum() != 0 && digits > MAX_DIGITS) {
      throw tooLarge();
    }
    BigDecimal significant = number.stripTrailingZeros();
    if (significant.scale() > 0) {
      throw new NumberFormatException("is not a whole number; use the smallest unit");
    }
    if (number.scale() < 0
        && digits >= ROUNDED_FROM_DIGITS
        && significant.precision() >= ROUNDED_TO_DIGITS) {
      throw new NumberFormatException(
          "looks rounded by a spreadsheet; save it with all its digits");
    }
    try {
      return significant.longValueExact();
    } catch (ArithmeticException e) {
      throw tooLarge();
    }
  }

  private static NumberFormatException tooLarge() {
    return new NumberFormatException("does not fit in a signed 64-bit integer");
  }
}
