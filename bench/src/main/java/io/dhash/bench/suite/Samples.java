package io.dhash.bench.suite;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.results.Spread;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The figures of every fork so far. */
final class Samples {
  private final Map<Trial, List<Map<Metric, Double>>> forks = new HashMap<>();
  private final Set<Trial> failed = new HashSet<>();

  void add(Trial trial, Map<Metric, Double> figures) {
    forks.computeIfAbsent(trial, _ -> new ArrayList<>()).add(figures);
  }

  /** Voids the trial: a map that was wrong once gets no figure from its other forks. */
  void fail(Trial trial) {
    failed.add(trial);
  }

  boolean hasFailed(Trial trial) {
    return failed.contains(trial);
  }

  Spread spread(Figure figure) {
    return Spread.of(
        forks.getOrDefault(figure.trial(), List.of()).stream()
            .map(fork -> fork.getOrDefault(figure.metric(), Double.NaN))
            .toList());
  }
}
