package io.dhash.bench.trace;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The time of an event. A number keeps the file's unit, since nothing tells which that is. A time
 * of day becomes seconds since midnight, and one with a date seconds since 1970.
 *
 * @param fraction billionths of the unit
 */
record Time(long whole, int fraction) {
  private static final int FRACTION_DIGITS = 9;

  /** A date must start with its year, since 01/05/2015 is in January or in May. */
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(?:(?<date>\\d{4}[-/.]\\d\\d[-/.]\\d\\d)[T ])?"
              + "(?<clock>\\d?\\d:\\d\\d:\\d\\d(?:[.,]\\d{1,9})?)"
              + " ?(?:Z|UTC|GMT|(?<offset>[-+]\\d\\d(?::?\\d\\d)?))?");

  /**
   * Parses 1430438404518, 34200.25, 09:30:00.25 or 2015-05-01T00:00:04Z.
   *
   * @throws NumberFormatException as {@link Decimals#parse} does
   */
  static Time parse(String text, boolean decimalPoint) {
    if (text.contains(":")) {
      return ofClock(text);
    }
    BigDecimal number = Decimals.parse(text, decimalPoint);
    if (number.scale() <= 0) {
      return new Time(WholeNumbers.exact(number), 0);
    }
    if (number.scale() > Decimals.MAX_LENGTH) {
      throw new NumberFormatException("has too many decimals");
    }
    BigDecimal whole = number.setScale(0, RoundingMode.FLOOR);
    return new Time(
        WholeNumbers.exact(whole),
        number.subtract(whole).movePointRight(FRACTION_DIGITS).intValue());
  }

  private static Time ofClock(String text) {
    Matcher parts = CLOCK.matcher(text);
    if (!parts.matches()) {
      throw notATime();
    }
    String date = parts.group("date");
    String clock = parts.group("clock").replace(',', '.');
    String offset = parts.group("offset");
    try {
      LocalDate day = date == null ? LocalDate.EPOCH : LocalDate.parse(date.replaceAll("\\D", "-"));
      LocalTime time = LocalTime.parse(clock.indexOf(':') == 1 ? "0" + clock : clock);
      ZoneOffset zone = offset == null ? ZoneOffset.UTC : ZoneOffset.of(offset);
      return new Time(day.toEpochSecond(time, zone), time.get(ChronoField.NANO_OF_SECOND));
    } catch (DateTimeException e) {
      throw notATime();
    }
  }

  private static NumberFormatException notATime() {
    return new NumberFormatException("is not a time like 2015-05-01 09:30:00, with the year first");
  }
}
