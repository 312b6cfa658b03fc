package io.dhash.bench.suite;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.results.Numbers;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Runs the forks that some rows need. The contenders of a workload take turns, in the opposite
 * order each round, so that a slow minute of the machine falls on all alike.
 */
final class Rounds {
  private Rounds() {}

  static Samples run(List<Row> rows, Settings settings, PrintStream progress) {
    Map<Trial, String> names = new HashMap<>();
    rows.forEach(row -> row.trials().forEach(trial -> names.putIfAbsent(trial, row.name())));
    List<Trial> schedule = schedule(rows, settings.forks());
    Samples samples = new Samples();
    int started = 0;
    for (Trial trial : schedule) {
      progress.printf(
          "[%3d/%d] %-28s %-16s",
          ++started, schedule.size(), names.get(trial), trial.contender().label());
      long start = System.nanoTime();
      try {
        Map<Metric, Double> figures =
            trial.workload().run(Build.current(), trial.contender(), settings);
        samples.add(trial, figures);
        long seconds = Math.round((System.nanoTime() - start) / 1e9);
        progress.println(describe(figures) + " (" + seconds + " s)");
      } catch (ForkFailure failure) {
        samples.fail(trial);
        progress.println("failed:\n" + failure.getMessage());
      }
    }
    return samples;
  }

  static List<Trial> schedule(List<Row> rows, int forks) {
    Map<Workload, Map<Trial, Integer>> wanted = new LinkedHashMap<>();
    for (Row row : rows) {
      for (Trial trial : row.trials().toList()) {
        wanted
            .computeIfAbsent(trial.workload(), _ -> new LinkedHashMap<>())
            .merge(trial, Math.min(forks, row.maxForks()), Math::max);
      }
    }
    List<Trial> schedule = new ArrayList<>();
    for (Map<Trial, Integer> rivals : wanted.values()) {
      for (int round = 0; round < forks; round++) {
        List<Trial> turn = new ArrayList<>();
        for (Map.Entry<Trial, Integer> rival : rivals.entrySet()) {
          if (round < rival.getValue()) {
            turn.add(rival.getKey());
          }
        }
        schedule.addAll(round % 2 == 0 ? turn : turn.reversed());
      }
    }
    return schedule;
  }

  static String describe(Map<Metric, Double> figures) {
    return new EnumMap<>(figures)
        .entrySet().stream()
            .map(figure -> Numbers.shown(figure.getValue()) + " " + figure.getKey().unit())
            .collect(Collectors.joining(", "));
  }
}
