package io.dhash.bench.real;

import io.dhash.bench.probe.Metric;
import io.dhash.bench.store.Client;
import io.dhash.bench.store.Store;
import io.dhash.bench.workload.Keys;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Calls a map from a loop directly, and through more layers than C2 inlines.
 *
 * <p>C2 stops at 15 levels and begins anew in the next method. So the depth decides where in the
 * map's own code a cut falls, and one depth can be lucky. Sixteen in a row try every place.
 */
public final class DeepStack {
  private static final int LEAST_DEPTH = 17;
  private static final int DEPTHS = 16;

  private final Client client;
  private final int live;
  private long oldest;
  private long random = 1;

  private DeepStack(Client client, int live) {
    this.client = client;
    this.live = live;
  }

  /** Times random hits, or else puts of new keys in turn with removals of the oldest. */
  public static Map<Metric, Double> measure(Store empty, int entries, boolean writes) {
    Keys.fill(empty, entries, Keys::mixed);
    try (empty;
        Client client = empty.client()) {
      DeepStack probe = new DeepStack(client, entries);
      List<Runnable> loops =
          IntStream.concat(IntStream.of(1), IntStream.range(LEAST_DEPTH, LEAST_DEPTH + DEPTHS))
              .mapToObj(depth -> probe.loop(Layers.stack(depth), writes))
              .toList();
      double[] nanos = whenCompiled(loops, entries / Layer.OPERATIONS);
      double[] deep = Arrays.copyOfRange(nanos, 1, nanos.length);
      return Map.of(
          Metric.SHALLOW, nanos[0] / Layer.OPERATIONS,
          Metric.DEEP, Arrays.stream(deep).average().orElseThrow() / Layer.OPERATIONS,
          Metric.WORST_DEPTH, Arrays.stream(deep).max().orElseThrow() / Layer.OPERATIONS);
    }
  }

  private Runnable loop(Layer top, boolean writes) {
    return writes
        ? () -> oldest = top.slide(client, oldest, live)
        : () -> random = top.lookUp(client, oldest, live, random);
  }

  /** Repeats the race until the compilers work for less than a tenth of its time. */
  private static double[] whenCompiled(List<Runnable> loops, int callsPerTurn) {
    CompilationMXBean compilers = ManagementFactory.getCompilationMXBean();
    while (true) {
      long start = System.nanoTime();
      long compiledMillis = compilers.getTotalCompilationTime();
      double[] nanos = Stopwatch.race(loops, callsPerTurn);
      if (compilers.getTotalCompilationTime() - compiledMillis
          < (System.nanoTime() - start) / 1e7) {
        return nanos;
      }
    }
  }
}
