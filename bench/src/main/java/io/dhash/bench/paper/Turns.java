package io.dhash.bench.paper;

import io.dhash.bench.suite.ForkFailure;
import io.dhash.bench.suite.Settings;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Measures experiments, and shows how far it is. The series of one are all open at once, and take
 * turns at each point, so that a slow second of the machine falls on all alike.
 */
final class Turns {
  private static final int TURNS_PER_FORK = 3;
  private static final double QUICK_SCALE = 0.5;

  private final Settings settings;
  private final Station.Opener opener;
  private final PrintStream progress;
  private final int steps;
  private int step;

  Turns(List<Experiment> all, Settings settings, Station.Opener opener, PrintStream progress) {
    this.settings = settings;
    this.opener = opener;
    this.progress = progress;
    this.steps = all.stream().mapToInt(e -> forks(e) * (e.series().size() + turns(e))).sum();
  }

  Results measure(Experiment experiment) {
    Results results = new Results(experiment);
    for (int fork = 0; fork < forks(experiment); fork++) {
      Map<Series, Station> stations = new LinkedHashMap<>();
      try {
        experiment.series().forEach(series -> open(series, stations, results));
        List<Series> order = new ArrayList<>(stations.keySet());
        for (int turn = 0; turn < turns(experiment); turn++) {
          announce(experiment, "measuring");
          for (int x : experiment.axis().points()) {
            order.forEach(series -> measure(series, x, stations, results));
            Collections.reverse(order);
          }
        }
      } finally {
        stations.values().forEach(Station::close);
      }
    }
    return results;
  }

  private void open(Series series, Map<Series, Station> stations, Results results) {
    announce(results.experiment, "warming up " + series.label());
    double scale = settings.scale() * (settings.quick() ? QUICK_SCALE : 1);
    try {
      stations.put(series, opener.open(new Trial(results.experiment, series, scale)));
    } catch (ForkFailure failure) {
      fail(series, failure, results);
    }
  }

  private void measure(Series series, int x, Map<Series, Station> stations, Results results) {
    Station station = stations.get(series);
    try {
      if (station != null && !results.hasFailed(series)) {
        results.add(series, station.measure(x));
      }
    } catch (ForkFailure failure) {
      fail(series, failure, results);
    }
  }

  private void fail(Series series, ForkFailure failure, Results results) {
    results.fail(series);
    progress.println(series.label() + " failed:\n" + failure.getMessage());
  }

  private void announce(Experiment experiment, String what) {
    progress.printf("[%3d/%d] %s: %s%n", ++step, steps, experiment.name(), what);
  }

  private int forks(Experiment experiment) {
    return experiment.runsOnce() ? 1 : settings.forks();
  }

  private int turns(Experiment experiment) {
    return experiment.runsOnce() || settings.quick() ? 1 : TURNS_PER_FORK;
  }
}
