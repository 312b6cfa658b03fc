package io.dhash.bench.trace;

import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads numbers with either decimal mark, and with or without separators of thousands. */
final class Decimals {
  /** No number of 64 bits needs more, and parsing a very long one takes long. */
  static final int MAX_LENGTH = 100;

  private static final Pattern ONE_MARK = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern GROUPED =
      Pattern.compile(
          "([+-]?[1-9]\\d{0,2}([.,' \u00a0\u202f\u2019])\\d{3}(?:\\2\\d{3})*)((?:(?!\\2)[.,]\\d+)?)");

  private Decimals() {}

  /**
   * Parses 99.5, 99,5, 1e+02 or 1,000.25.
   *
   * @param decimalPoint whether the decimal mark is known to be a point; else it may be a comma
   * @throws NumberFormatException with a message that continues a sentence about the text
   */
  static BigDecimal parse(String text, boolean decimalPoint) {
    if (text.length() > MAX_LENGTH) {
      throw new NumberFormatException("is too long for a number");
    }
    String plain = withoutLocale(text.replace('\u2212', '-'), decimalPoint);
    try {
      return new BigDecimal(plain);
    } catch (NumberFormatException e) {
      throw new NumberFormatException("is not a number");
    }
  }

  private static String withoutLocale(String text, boolean decimalPoint) {
    if (ONE_MARK.matcher(text).matches()) {
      if (!decimalPoint) {
        throw new NumberFormatException(
            "is ambiguous; save it without a thousands separator or decimals");
      }
      return text.replace(",", "");
    }
    Matcher grouped = GROUPED.matcher(text);
    if (grouped.matches()) {
      return grouped.group(1).replace(grouped.group(2), "") + grouped.group(3).replace(',', '.');
    }
    return text.replace(',', '.');
  }
}
