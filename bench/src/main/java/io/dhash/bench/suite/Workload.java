package io.dhash.bench.suite;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.store.Contender;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Something that a contender does in a fresh JVM. */
interface Workload {
  /** Runs one fork, and returns its figures. */
  Map<Metric, Double> run(Build build, Contender contender, Settings settings) throws ForkFailure;

  /** Runs one fork of each build, as close in time as possible. The figures are in their order. */
  default List<Map<Metric, Double>> runEach(
      List<Build> builds, Contender contender, Settings settings) throws ForkFailure {
    List<Map<Metric, Double>> figures = new ArrayList<>();
    for (Build build : builds) {
      figures.add(run(build, contender, settings));
    }
    return figures;
  }
}
