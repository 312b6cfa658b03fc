package io.dhash.bench.suite;

import static io.dhash.bench.results.Numbers.shown;

import io.dhash.bench.results.Spread;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The table that {@code make bench} prints for developers, with the targets. */
final class Report {
  private static final List<String> HEADER =
      List.of(
          "row",
          "map",
          "unit",
          "ours",
          "range",
          "peer",
          "peer's",
          "peer's range",
          "ratio",
          "target",
          "% of target");

  private final List<List<String>> lines = new ArrayList<>(List.of(HEADER));

  Report(List<Row> rows, Samples samples) {
    for (Row row : rows) {
      List<String> cells = new ArrayList<>();
      cells.addAll(List.of(row.name(), row.ours().label(), row.ours().metric().unit()));
      boolean failed = row.trials().anyMatch(samples::hasFailed);
      cells.addAll(failed ? List.of("failed") : figures(Outcome.of(row, samples)));
      cells.addAll(Collections.nCopies(HEADER.size() - cells.size(), ""));
      lines.add(cells);
    }
  }

  void print(PrintStream out) {
    Columns.print(lines, out);
  }

  private static List<String> figures(Outcome outcome) {
    Row row = outcome.row();
    List<String> cells = new ArrayList<>();
    cells.addAll(List.of(shown(outcome.ours().median()), range(outcome.ours())));
    if (outcome.peer().isPresent()) {
      Outcome.Peer peer = outcome.peer().get();
      cells.addAll(List.of(peer.figure().label(), shown(peer.spread().median())));
      cells.addAll(List.of(range(peer.spread()), shown(outcome.score())));
    } else {
      cells.addAll(Collections.nCopies(4, ""));
    }
    if (row.target().isPresent()) {
      double target = row.target().getAsDouble();
      String bound = row.ours().metric().isMoreBetter() ? ">= " : "<= ";
      cells.add(bound + shown(target) + (outcome.peer().isPresent() ? "x" : ""));
      // Rounded down, so that a near miss never reads as 100.
      cells.add(Long.toString((long) outcome.percentOf(target)));
    }
    return cells;
  }

  static String range(Spread spread) {
    return spread.hasRange() ? shown(spread.low()) + ".." + shown(spread.high()) : "";
  }
}
