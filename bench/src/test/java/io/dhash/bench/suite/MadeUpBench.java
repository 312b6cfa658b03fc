package io.dhash.bench.suite;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.results.Result;
import io.dhash.bench.results.Run;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The results of a whole {@code make bench} in which nothing was measured. */
public final class MadeUpBench {
  private MadeUpBench() {}

  /** Every figure of a contender is the length of its name, and in a second round one more. */
  public static List<Result> results(Run run) {
    List<Row> rows = Catalogue.all();
    Samples samples = new Samples();
    for (Trial trial : rows.stream().flatMap(Row::trials).distinct().toList()) {
      for (double round : List.of(0.0, 1.0)) {
        Map<Metric, Double> figures = new EnumMap<>(Metric.class);
        Stream.of(Metric.values())
            .forEach(metric -> figures.put(metric, trial.contender().name().length() + round));
        samples.add(trial, figures);
      }
    }
    return rows.stream().flatMap(row -> row.results(run, samples).stream()).toList();
  }
}
