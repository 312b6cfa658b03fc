package io.dhash.bench.paper;

import io.dhash.bench.results.Numbers;
import io.dhash.bench.results.Result;
import io.dhash.bench.results.Run;
import io.dhash.bench.results.Spread;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The readings of one experiment, over all of its runs. */
final class Results {
  /** The readings of all runs at one place on the axis. */
  private record Point(double x, Spread spread) {}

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

  private List<Point> points(Series series, Measure measure) {
    Map<Double, List<Double>> byX = new TreeMap<>();
    for (Reading reading : readings.getOrDefault(series, List.of())) {
      if (reading.measure() == measure && !failed.contains(series)) {
        byX.computeIfAbsent(reading.x(), _ -> new ArrayList<>()).add(reading.value());
      }
    }
    return byX.entrySet().stream()
        .map(at -> new Point(at.getKey(), Spread.of(at.getValue())))
        .toList();
  }

  /** The places at which any series has a point, in order. */
  private List<Double> places(Measure measure) {
    return experiment.series().stream()
        .flatMap(series -> points(series, measure).stream())
        .map(Point::x)
        .distinct()
        .sorted()
        .toList();
  }

  /** The lines for a results file. A series that failed has none. */
  List<Result> lines(Run run) {
    List<Result> lines = new ArrayList<>();
    for (Measure measure : Measure.values()) {
      for (Series series : experiment.series()) {
        for (Point point : points(series, measure)) {
          String x = Numbers.stored(point.x);
          lines.add(
              new Result(
                  run,
                  experiment.name(),
                  series.label(),
                  measure.key(),
                  measure.unit,
                  x,
                  point.spread));
        }
      }
    }
    for (Measure measure : List.of(Measure.THROUGHPUT, Measure.WRITE_TAIL)) {
      // If a rival has failed, the better of the two is not known.
      if (experiment.charted().contains(measure) && failed.isEmpty()) {
        lines.addAll(ratiosToLockingTables(lines, measure));
      }
    }
    return lines;
  }

  /** The DHASH paper's claims set DHASH beside the better of its two rivals that lock. */
  private static List<Result> ratiosToLockingTables(List<Result> lines, Measure measure) {
    List<Result> measured = lines.stream().filter(l -> l.measure().equals(measure.key())).toList();
    Comparator<Spread> ascending = Comparator.comparingDouble(Spread::median);
    Set<String> rivals = Set.of(Design.XU.label, Design.LINUX.label);
    List<Result> ratios = new ArrayList<>();
    for (Result ours : measured) {
      if (ours.subject().equals(Design.DHASH.label)) {
        measured.stream()
            .filter(line -> rivals.contains(line.subject()) && line.x().equals(ours.x()))
            .map(Result::spread)
            .max(measure == Measure.THROUGHPUT ? ascending : ascending.reversed())
            .ifPresent(best -> ratios.add(ours.over("the better of Xu and Linux", best)));
      }
    }
    return ratios;
  }

  /** Prints the medians, but for the long courses over time. */
  void print(PrintStream out) {
    for (Measure measure : Measure.values()) {
      List<Double> places = places(measure);
      if (!places.isEmpty() && !measure.isOverTime()) {
        out.println();
        String heading = measure.caption() + " by " + measure.axisIn(experiment);
        printRow(out, heading, places.stream().map(Numbers::stored));
        for (Series series : experiment.series()) {
          Stream<String> medians =
              points(series, measure).stream().map(p -> measure.format(p.spread.median()));
          printRow(
              out, "  " + series.label(), failed.contains(series) ? Stream.of("failed") : medians);
        }
      }
    }
  }

  private static void printRow(PrintStream out, String name, Stream<String> cells) {
    out.printf("%-54s", name);
    cells.forEach(cell -> out.printf("%8s", cell));
    out.println();
  }
}
