package io.dhash.bench.probe;

import io.dhash.bench.store.Client;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.workload.Keys;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/**
 * Times single lookups, with no rebuild and then while a second thread rebuilds back to back. Each
 * figure includes one reading of the clock.
 */
final class RebuildLatency {
  private static final int REBUILDS = 2;
  private static final int STRETCH = 1000;

  private final DhashStore store;
  private final int entries;
  private long random = 1;

  private RebuildLatency(DhashStore store, int entries) {
    this.store = store;
    this.entries = entries;
  }

  static Map<Metric, Double> measure(LongContender contender, int entries) {
    try (DhashStore store = (DhashStore) contender.open(0)) {
      Keys.fill(store, entries, Keys::mixed);
      RebuildLatency probe = new RebuildLatency(store, entries);
      probe.duringRebuilds(1); // Both figures then come from the same compiled code.
      store.settle();
      Histogram atRest = probe.atRest();
      Histogram inRebuild = probe.duringRebuilds(REBUILDS);
      return Map.of(
          Metric.MEDIAN_AT_REST, (double) atRest.getValueAtPercentile(50),
          Metric.P999_AT_REST, (double) atRest.getValueAtPercentile(99.9),
          Metric.MEDIAN_IN_REBUILD, (double) inRebuild.getValueAtPercentile(50),
          Metric.P999_IN_REBUILD, (double) inRebuild.getValueAtPercentile(99.9));
    }
  }

  private Histogram atRest() {
    Histogram nanos = new Histogram(3);
    lookUpUntil(() -> nanos.getTotalCount() >= entries / 4, nanos);
    return nanos;
  }

  private Histogram duringRebuilds(int count) {
    Histogram nanos = new Histogram(3);
    CompletableFuture<Void> rebuilds =
        CompletableFuture.runAsync(
            () -> IntStream.range(0, count).forEach(_ -> store.map().rebuild()),
            task -> Thread.ofPlatform().daemon().name("rebuilder").start(task));
    lookUpUntil(rebuilds::isDone, nanos);
    rebuilds.join();
    return nanos;
  }

  private void lookUpUntil(BooleanSupplier done, Histogram nanos) {
    try (Client client = store.client()) {
      do {
        lookUp(client, nanos);
      } while (!done.getAsBoolean());
    }
  }

  private void lookUp(Client client, Histogram nanos) {
    for (int i = 0; i < STRETCH; i++) {
      random = Keys.next(random);
      long index = Keys.below(random, entries);
      long key = Keys.mixed(index);
      long start = System.nanoTime();
      Keys.check(client.get(key), Keys.value(index));
      nanos.recordValue(System.nanoTime() - start);
    }
  }
}
