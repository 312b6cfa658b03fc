package io.dhash.bench.trace;

import java.util.regex.Pattern;

/**
 * Recognizes the rows that people add to a table and that are no events. They are refused and not
 * skipped, since a damaged event can look the same.
 */
final class StrayRows {
  private static final Pattern TOTAL =
      Pattern.compile("(?i)(grand |sub-? ?)?(totals?|sum|summe|gesamt|average|mean|count)\\b.*");

  private StrayRows() {}

  /**
   * Returns the error for a row that could not be parsed: its likely cause, or else the one given.
   */
  static TraceException explain(Line row, boolean underHeader, TraceException error) {
    String firstCell = row.cells().stream().filter(cell -> !cell.isEmpty()).findFirst().orElse("");
    if (ActionFormat.hasAction(row)) {
      return error;
    }
    if (TOTAL.matcher(firstCell).matches()) {
      return refusal(row, "a row of totals");
    }
    if (underHeader && row.cells().stream().noneMatch(LobsterFormat::isNumeric)) {
      return refusal(row, "a row of units or a note, as it has no number");
    }
    return error;
  }

  private static TraceException refusal(Line row, String kind) {
    return row.bad(row.quoted() + " looks like " + kind + "; delete it, or start it with \"# \"");
  }
}
