package io.dhash.bench.suite;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.results.Result;
import io.dhash.bench.results.Run;
import io.dhash.bench.store.Contender;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * A line of the report: our figure beside the best of some others.
 *
 * @param target a bound on the ratio of ours to the peer's, or on ours itself if there is no peer;
 *     a lower bound for throughput and an upper one for all else
 * @param maxForks limits the forks of a row that takes long
 */
record Row(String name, Figure ours, List<Figure> peers, OptionalDouble target, int maxForks) {
  static Row of(String name, Workload workload, Contender ours) {
    return of(name, workload, ours, Metric.THROUGHPUT);
  }

  static Row of(String name, Workload workload, Contender ours, Metric metric) {
    Figure figure = new Figure(ours.label(), new Trial(workload, ours), metric);
    return new Row(name, figure, List.of(), OptionalDouble.empty(), Integer.MAX_VALUE);
  }

  /** Compares with the best of these contenders on the same workload. */
  Row beside(Contender... contenders) {
    Workload workload = ours.trial().workload();
    List<Figure> figures =
        Stream.of(contenders)
            .map(peer -> new Figure(peer.label(), new Trial(workload, peer), ours.metric()))
            .toList();
    return new Row(name, ours, figures, target, maxForks);
  }

  /** Compares with another figure from our own forks. */
  Row beside(String label, Metric metric) {
    return beside(new Figure(label, ours.trial(), metric));
  }

  Row beside(Figure other) {
    return new Row(name, ours, List.of(other), target, maxForks);
  }

  Row named(String other) {
    return new Row(other, ours, peers, target, maxForks);
  }

  Row target(double bound) {
    return new Row(name, ours, peers, OptionalDouble.of(bound), maxForks);
  }

  Row once() {
    return new Row(name, ours, peers, target, 1);
  }

  /** Our figure, each peer's, and the ratio to the best peer. A row that failed has none. */
  List<Result> results(Run run, Samples samples) {
    if (trials().anyMatch(samples::hasFailed)) {
      return List.of();
    }
    List<Result> results = new ArrayList<>();
    for (Figure figure : Stream.concat(Stream.of(ours), peers.stream()).toList()) {
      String measure = figure.metric().name().toLowerCase(Locale.ROOT);
      String unit = figure.metric().unit();
      results.add(new Result(run, name, figure.label(), measure, unit, "", samples.spread(figure)));
    }
    Outcome.of(this, samples)
        .peer()
        .ifPresent(
            best -> results.add(results.getFirst().over(best.figure().label(), best.spread())));
    return results;
  }

  Stream<Trial> trials() {
    return Stream.concat(Stream.of(ours), peers.stream()).map(Figure::trial).distinct();
  }
}
