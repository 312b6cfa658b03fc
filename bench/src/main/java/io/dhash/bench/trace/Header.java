package io.dhash.bench.trace;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A row that names the columns. Case, spaces and punctuation in a name do not count. */
final class Header {
  static final int NO_COLUMN = -1;

  /** A unit at the end of a name, as in "Price (USD)". */
  private static final Pattern UNIT = Pattern.compile("[(\\[][^(\\[]*[)\\]]$");

  private final Line line;
  private final List<String> names;

  Header(Line line) {
    this.line = line;
    this.names = line.cells().stream().map(Header::normal).toList();
  }

  /** Whether a column has one of these names. */
  boolean has(String... spellings) {
    return Stream.of(spellings).anyMatch(names::contains);
  }

  /** The column with the first of these names that is there. */
  int column(String... spellings) {
    for (String name : spellings) {
      if (names.indexOf(name) != names.lastIndexOf(name)) {
        throw line.bad("the header has two columns named " + name);
      }
      if (names.contains(name)) {
        return names.indexOf(name);
      }
    }
    throw line.bad("the header has no column named " + spellings[0]);
  }

  /** The column that alone has the first such name, with any unit, or else {@link #NO_COLUMN}. */
  int optionalColumn(String... spellings) {
    List<String> bare =
        line.cells().stream().map(name -> normal(UNIT.matcher(name).replaceFirst(""))).toList();
    return Stream.of(spellings)
        .filter(name -> Collections.frequency(bare, name) == 1)
        .findFirst()
        .map(bare::indexOf)
        .orElse(NO_COLUMN);
  }

  /** Files that were joined end to end have their header again. */
  boolean isRepeatedBy(Line other) {
    int width = line.width();
    return other.width() == width
        && IntStream.range(0, width).allMatch(i -> other.cell(i).equalsIgnoreCase(line.cell(i)));
  }

  /** A field too many or too few shifts the others, which might still pass for numbers. */
  void checkWidth(Line row) {
    if (row.cells().size() < line.width() || row.width() > names.size()) {
      throw row.bad(
          "found " + row.cells().size() + " field(s), but the header has " + line.width());
    }
  }

  private static String normal(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
  }
}
