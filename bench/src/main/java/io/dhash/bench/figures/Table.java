package io.dhash.bench.figures;

import io.dhash.bench.results.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A Markdown table in which a line has a label and then figures. A figure that was not measured is
 * an empty cell, and a line or a column with no figure is left out.
 */
final class Table {
  private final List<String> header;
  private final List<List<String>> lines = new ArrayList<>();

  Table(String... header) {
    this(List.of(header));
  }

  Table(List<String> header) {
    this.header = header;
  }

  /** The median and the range, for a table whose heading or text gives the unit. */
  static String bare(Optional<Result> figure) {
    return figure.map(result -> text(result, "")).orElse("");
  }

  static String withUnit(Optional<Result> figure) {
    return figure.map(result -> text(result, " " + result.unit())).orElse("");
  }

  /** Also says whose figure it is. */
  static String named(Optional<Result> figure) {
    return figure.map(result -> result.subject() + " " + bare(figure)).orElse("");
  }

  void add(String label, String... cells) {
    add(label, Stream.of(cells));
  }

  void add(String label, Stream<String> cells) {
    List<String> line = Stream.concat(Stream.of(label), cells).toList();
    if (line.stream().skip(1).anyMatch(cell -> !cell.isEmpty())) {
      lines.add(line);
    }
  }

  String markdown() {
    if (lines.isEmpty()) {
      return "No results are published for this table.\n";
    }
    List<Integer> columns =
        IntStream.range(0, header.size())
            .filter(column -> lines.stream().anyMatch(line -> !line.get(column).isEmpty()))
            .boxed()
            .toList();
    StringBuilder text = new StringBuilder(line(header, columns));
    text.repeat("|---", columns.size()).append("|\n");
    lines.forEach(line -> text.append(line(line, columns)));
    return text.toString();
  }

  private static String line(List<String> cells, List<Integer> columns) {
    return "| " + String.join(" | ", columns.stream().map(cells::get).toList()) + " |\n";
  }

  private static String text(Result result, String unit) {
    return result.spread().text(result.isRatio() ? "x" : unit);
  }
}
