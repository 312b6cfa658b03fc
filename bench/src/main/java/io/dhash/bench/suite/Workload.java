package io.dhash.bench.suite;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.store.Contender;
import java.util.Map;

/** Something that a contender does in a fresh JVM. */
interface Workload {
  /** Runs one fork, and returns its figures. */
  Map<Metric, Double> run(Contender contender, Settings settings) throws ForkFailure;
}
