package io.dhash.bench.paper;

import io.dhash.LongHash;
import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Layout;
import java.util.List;
import org.HdrHistogram.Histogram;

/** Section 6.4 of the DHASH paper: the median time of a rebuild to a new seed, beside workers. */
final class RebuildRun {
  /** Few enough for a time slice each. */
  static final int FEW_NODES = 128;

  private RebuildRun() {}

  static Series.Procedure bySize(int workers, int movers) {
    return (design, nodes, nanos) ->
        List.of(Measure.REBUILD_TIME.at(nodes, millis(design, nodes, workers, movers, nanos)));
  }

  static Series.Procedure byWorkers() {
    return (design, workers, nanos) ->
        List.of(Measure.REBUILD_TIME.at(workers, millis(design, FEW_NODES, workers, 1, nanos)));
  }

  private static double millis(Design design, int nodes, int workers, int movers, long nanos) {
    Usage usage = Usage.typical(workers);
    int buckets = nodes / usage.load();
    Histogram times = new Histogram(3);
    try (Dictionary table = design.open(Layout.of(LongHash.JENKINS, buckets))) {
      List<Traffic> owners = Traffic.fill(table, usage, nodes, _ -> false, _ -> {});
      try (Crew crew = new Crew()) {
        owners.subList(0, workers).forEach(worker -> crew.addWorker(table, worker::batch));
        long end = System.nanoTime() + nanos;
        do {
          long start = System.nanoTime();
          table.rebuild(buckets, movers);
          times.recordValue(System.nanoTime() - start);
        } while (System.nanoTime() - end < 0);
      }
      Traffic.verify(table, owners);
    }
    return times.getValueAtPercentile(50) / 1e6;
  }
}
