package io.dhash.bench.paper;

import io.dhash.bench.results.Result;
import io.dhash.bench.results.Run;
import java.util.ArrayList;
import java.util.List;

/** The results of a whole {@code make paper} in which nothing was measured. */
public final class MadeUpPaper {
  private MadeUpPaper() {}

  /** Every measure is 1 in one round and 3 in another, at every point. */
  public static List<Result> results(Run run) {
    List<Result> lines = new ArrayList<>();
    for (Experiment experiment : new Experiments(run.cores()).all()) {
      Results results = new Results(experiment);
      for (Series series : experiment.series()) {
        for (Measure measure : Measure.values()) {
          List<? extends Number> points =
              measure == Measure.LATENCY ? List.of(50.0, 99.9) : experiment.axis().points();
          for (Number point : points) {
            double x = point.doubleValue();
            results.add(series, List.of(measure.at(x, 1), measure.at(x, 3)));
          }
        }
      }
      lines.addAll(results.lines(run));
    }
    return lines;
  }
}
