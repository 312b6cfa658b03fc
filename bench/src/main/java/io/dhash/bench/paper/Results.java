package io.dhash.bench.paper;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** The readings of one experiment, over all of its runs. */
final class Results {
  /** The median of the readings at one point, and their quartiles. */
  record Point(double x, double median, double low, double high, int runs) {
    static Point of(double x, List<Double> values) {
      List<Double> sorted = values.stream().sorted().toList();
      int runs = sorted.size();
      double median = (sorted.get((runs - 1) / 2) + sorted.get(runs / 2)) / 2;
      return new Point(x, median, sorted.get(runs / 4), sorted.get(runs - 1 - runs / 4), runs);
    }
  }

  final Experiment experiment;
  private final Map<Series, List<Reading>> readings = new HashMap<>();
  private final Set<Series> failed = new HashSet<>();

  Results(Experiment experiment) {
    this.experiment = experiment;
  }

  void add(Series series, List<Reading> ofOneRun) {
    readings.computeIfAbsent(series, _ -> new ArrayList<>()).addAll(ofOneRun);
  }

  /** Voids the series: a table that was wrong once gets no figure from its other runs. */
  void fail(Series series) {
    failed.add(series);
  }

  boolean hasFailed(Series series) {
    return failed.contains(series);
  }

  List<Point> points(Series series, Measure measure) {
    Map<Double, List<Double>> byX = new TreeMap<>();
    for (Reading reading : readings.getOrDefault(series, List.of())) {
      if (reading.measure() == measure && !failed.contains(series)) {
        byX.computeIfAbsent(reading.x(), _ -> new ArrayList<>()).add(reading.value());
      }
    }
    return byX.entrySet().stream().map(at -> Point.of(at.getKey(), at.getValue())).toList();
  }

  /** The places at which any series has a point, in order. */
  List<Double> places(Measure measure) {
    return experiment.series().stream()
        .flatMap(series -> points(series, measure).stream())
        .map(Point::x)
        .distinct()
        .sorted()
        .toList();
  }

  void writeCsv(Path file) throws IOException {
    try (CSVPrinter csv = CSVFormat.DEFAULT.print(file, UTF_8)) {
      csv.printRecord("table", "measure", "unit", "axis", "x", "median", "q1", "q3", "runs");
      for (Measure measure : Measure.values()) {
        for (Series series : experiment.series()) {
          for (Point point : points(series, measure)) {
            csv.printRecord(
                series.label(),
                measure.label,
                measure.unit,
                measure.axisIn(experiment),
                exact(point.x),
                measure.format(point.median),
                measure.format(point.low),
                measure.format(point.high),
                point.runs);
          }
        }
      }
    }
  }

  /** Prints the medians, but for the long courses over time. */
  void print(PrintStream out) {
    for (Measure measure : Measure.values()) {
      List<Double> places = places(measure);
      if (!places.isEmpty() && !measure.isOverTime()) {
        out.println();
        String heading = measure.caption() + " by " + measure.axisIn(experiment);
        printRow(out, heading, places.stream().map(Results::exact));
        for (Series series : experiment.series()) {
          Stream<String> medians =
              points(series, measure).stream().map(p -> measure.format(p.median));
          printRow(
              out, "  " + series.label(), failed.contains(series) ? Stream.of("failed") : medians);
        }
      }
    }
  }

  static String exact(double x) {
    return BigDecimal.valueOf(x).stripTrailingZeros().toPlainString();
  }

  private static void printRow(PrintStream out, String name, Stream<String> cells) {
    out.printf("%-54s", name);
    cells.forEach(cell -> out.printf("%8s", cell));
    out.println();
  }
}
