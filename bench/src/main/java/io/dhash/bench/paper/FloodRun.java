package io.dhash.bench.paper;

import io.dhash.LongHash;
import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Layout;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.LongPredicate;
import org.HdrHistogram.Histogram;

/**
 * Sections 6.2 and 6.3 of the DHASH paper: workers, an attacker and the rebuild daemon.
 *
 * @param targetsOnly whether the lookups of the attacked buckets are timed, or a sample of all
 */
record FloodRun(IntFunction<Usage> usageAt, Threat threat, boolean targetsOnly)
    implements Series.Procedure {
  enum Threat {
    ATTACK,
    /** An attack, and rebuilds back to back, as many inserting threads would trigger them. */
    NONSTOP,
    /** The daemon alone, which answers the chains that are long by chance. */
    CHANCE,
    NONE
  }

  private static final double TAIL = 99.9;
  private static final List<Double> PERCENTILES =
      List.of(1.0, 10.0, 25.0, 50.0, 75.0, 90.0, 95.0, 99.0, TAIL);

  /** Reading the clock twice takes as long as an operation, so one key in 8 is timed. */
  private static final long SAMPLE_MASK = 7;

  static FloodRun ofTargets(Threat threat) {
    return new FloodRun(Usage::typical, threat, true);
  }

  static FloodRun ofAll(IntFunction<Usage> usageAt) {
    return new FloodRun(usageAt, Threat.ATTACK, false);
  }

  @Override
  public List<Reading> measure(Design design, int x, long nanos) {
    Usage usage = usageAt.apply(x);
    try (Dictionary table = design.open(Layout.of(LongHash.JENKINS, Daemon.FIRST_BUCKETS))) {
      Daemon daemon = new Daemon(table, design != Design.SPLIT_ORDERED, usage.load());
      LongPredicate isTimed =
          targetsOnly
              ? key -> Attacker.isTarget(daemon.layout(), key)
              : key -> (key & SAMPLE_MASK) == 0;
      int entries = usage.load() * Daemon.FIRST_BUCKETS;
      List<Traffic> workers = Traffic.fill(table, usage, entries, isTimed, daemon::afterInsert);
      Attacker attacker = new Attacker(table, daemon);
      List<Reading> readings = new ArrayList<>();
      try (Crew crew = new Crew()) {
        if (threat == Threat.NONSTOP) {
          daemon.joinRestless(crew);
        } else if (threat != Threat.NONE) {
          daemon.join(crew);
        }
        if (threat == Threat.ATTACK || threat == Threat.NONSTOP) {
          crew.addHelper(attacker::step);
        }
        workers.forEach(worker -> crew.addWorker(table, worker::batch));
        long before = daemon.rebuilds();
        readings.add(Measure.THROUGHPUT.at(x, crew.throughputOver(nanos)));
        readings.add(Measure.REBUILD_RATE.at(x, (daemon.rebuilds() - before) * 1e9 / nanos));
      }
      Traffic.verify(table, workers);
      Histogram lookups = Traffic.sum(workers, worker -> worker.lookupNanos);
      readings.add(Measure.TIMED_LOOKUPS.at(x, (double) lookups.getTotalCount()));
      if (targetsOnly) {
        PERCENTILES.forEach(p -> readings.add(Measure.LATENCY.at(p, percentile(lookups, p))));
        readings.add(Measure.LAST_BUCKETS.at(x, (double) daemon.layout().buckets()));
        readings.add(Measure.LAST_CHAIN.at(x, table.chainLength(attacker.nextKey())));
      } else {
        Histogram writes = Traffic.sum(workers, worker -> worker.writeNanos);
        readings.add(Measure.LOOKUP_TAIL.at(x, percentile(lookups, TAIL)));
        readings.add(Measure.WRITE_TAIL.at(x, percentile(writes, TAIL)));
      }
      return readings;
    }
  }

  private static double percentile(Histogram nanos, double percent) {
    return (double) nanos.getValueAtPercentile(percent);
  }
}
