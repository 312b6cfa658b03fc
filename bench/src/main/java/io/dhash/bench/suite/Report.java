package io.dhash.bench.suite;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** The results, as a table and as CSV with the same columns. */
public final class Report {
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
      cells.addAll(failed ? List.of("failed") : figures(Outcome.of(row, samples), samples));
      cells.addAll(Collections.nCopies(HEADER.size() - cells.size(), ""));
      lines.add(cells);
    }
  }

  void print(PrintStream out) {
    int[] widths = new int[HEADER.size()];
    Arrays.setAll(widths, i -> lines.stream().mapToInt(l -> l.get(i).length()).max().orElse(0));
    for (List<String> line : lines) {
      StringBuilder text = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        text.append(line.get(i)).repeat(' ', widths[i] + 2 - line.get(i).length());
      }
      out.println(text.toString().stripTrailing());
    }
  }

  void writeCsv(Path file) throws IOException {
    try (CSVPrinter csv = CSVFormat.DEFAULT.print(file, UTF_8)) {
      csv.printRecords(lines);
    }
  }

  /** Three significant digits, and no exponent. */
  public static String number(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value, new MathContext(3)).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }

  private static List<String> figures(Outcome outcome, Samples samples) {
    Row row = outcome.row();
    List<String> cells = new ArrayList<>();
    cells.addAll(List.of(number(outcome.ours()), range(samples.sorted(row.ours()))));
    if (outcome.peer().isPresent()) {
      Outcome.Peer peer = outcome.peer().get();
      cells.addAll(List.of(peer.figure().label(), number(peer.median())));
      cells.addAll(List.of(range(samples.sorted(peer.figure())), number(outcome.score())));
    } else {
      cells.addAll(Collections.nCopies(4, ""));
    }
    if (row.target().isPresent()) {
      double target = row.target().getAsDouble();
      String bound = row.ours().metric().isMoreBetter() ? ">= " : "<= ";
      cells.add(bound + number(target) + (outcome.peer().isPresent() ? "x" : ""));
      // Rounded down, so that a near miss never reads as 100.
      cells.add(Long.toString((long) outcome.percentOf(target)));
    }
    return cells;
  }

  private static String range(double[] sorted) {
    return sorted.length < 2 ? "" : number(sorted[0]) + ".." + number(sorted[sorted.length - 1]);
  }
}
