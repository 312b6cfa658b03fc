package io.dhash.bench.trace;

import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;

/**
 * One row of a trace.
 *
 * @param number the line of the file on which it starts
 * @param cells its fields, without padding
 * @param delimiter what separates them
 */
record Line(long number, List<String> cells, char delimiter) {
  /** Beyond white space: no-break and zero-width spaces, a stray BOM, and DOS's end of file. */
  private static final String PADDING = "\u00a0\u202f\u200b\ufeff\u001a";

  /** How R, pandas, spreadsheets and databases write a missing value. */
  private static final Pattern MISSING = Pattern.compile("(?i)|NA|<NA>|#?N/A|NaN|NULL|None|\\\\N");

  static CSVFormat dialect(char delimiter) {
    return CSVFormat.RFC4180
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreSurroundingSpaces(true)
        .get();
  }

  static Line of(long number, CSVRecord record, char delimiter) {
    return new Line(number, record.stream().map(Line::unpadded).toList(), delimiter);
  }

  /** The number of fields up to the last that is not empty. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }

  /** A comment needs its space, since spreadsheets write errors such as #N/A into cells. */
  boolean isBlankOrComment() {
    return width() == 0 || cells.getFirst().startsWith("# ");
  }

  String cell(int column) {
    return cells.get(column);
  }

  boolean isMissing(int column) {
    return MISSING.matcher(cell(column)).matches();
  }

  /** Whether the decimal mark is known to be a point. Other files may use either mark. */
  boolean hasDecimalPoints() {
    return delimiter == ',';
  }

  long whole(int column, String name) {
    try {
      return WholeNumbers.parse(cell(column), hasDecimalPoints());
    } catch (NumberFormatException e) {
      throw bad(column, name, String.valueOf(e.getMessage()));
    }
  }

  /** Reads a volume. It may be missing, and is then 0, if the action makes no use of it. */
  long volume(int column, String name, Action action) {
    if (isMissing(column)) {
      if (action == Action.REMOVE || action == Action.NONE) {
        return 0;
      }
      throw bad(column, name, "stands for a missing value, but this event needs one");
    }
    long amount = whole(column, name);
    if (amount < 0) {
      throw bad(column, name, "is negative");
    }
    return amount;
  }

  /** The row as a message shows it. */
  String quoted() {
    return TraceException.quote(String.join(String.valueOf(delimiter), cells));
  }

  TraceException bad(int column, String name, String problem) {
    String cell = cell(column);
    return bad(
        name + (cell.isEmpty() ? " is empty" : " " + TraceException.quote(cell) + " " + problem));
  }

  TraceException bad(String problem) {
    return new TraceException(number, problem);
  }

  private static String unpadded(String cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && isPadding(cell.charAt(from))) {
      from++;
    }
    while (from < to && isPadding(cell.charAt(to - 1))) {
      to--;
    }
    return cell.substring(from, to);
  }

  private static boolean isPadding(char c) {
    return Character.isWhitespace(c) || PADDING.indexOf(c) >= 0;
  }
}
