package io.dhash.bench.suite;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.probe.Probe;
import io.dhash.bench.store.Contender;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A {@link Probe} in a JVM of its own. */
record ProbeWorkload(Probe probe, int entries) implements Workload {
  @Override
  public Map<Metric, Double> run(Build build, Contender contender, Settings settings)
      throws ForkFailure {
    String size = Integer.toString(settings.scaled(entries));
    return Fork.run(
            build,
            ForkFlags.of(contender, entries, settings),
            Probe.class,
            List.of(probe.name(), contender.name(), size))
        .lines()
        .filter(line -> line.startsWith(Probe.FIGURE))
        .map(line -> line.split(" ", -1))
        .collect(
            Collectors.toMap(words -> Metric.valueOf(words[1]), words -> Double.valueOf(words[2])));
  }
}
