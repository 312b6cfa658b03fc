package io.dhash.bench.probe;

import io.dhash.Engine;
import io.dhash.LongMap;
import io.dhash.bench.store.Client;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.workload.Keys;
import java.util.Map;

/**
 * One thread fills a presized map through a handle, by {@code putAll} and by single puts in turns.
 * Both fill the same map, so they meet the same pages, the same load and the same noise.
 */
final class BatchPuts {
  private static final int BATCH = 64;

  /**
   * The turns of a fill. The first is not timed, since it would pay alone for the first touch of
   * nearly every page of the table. The others are shared equally.
   */
  private static final int TURNS = 1 + 32;

  /** Small maps are filled first, so that both ways are compiled when the clock starts. */
  private static final int REHEARSALS = 4;

  private static final int REHEARSAL_FRACTION = 8;

  private final long[] keys = new long[BATCH];
  private final long[] values = new long[BATCH];
  private final LongMap.Handle handle;
  private final int batchesPerTurn;

  /** The index of the next key, and so the number of keys that have been put. */
  private int next;

  private BatchPuts(LongMap.Handle handle, int entries) {
    this.handle = handle;
    this.batchesPerTurn = Math.max(1, entries / TURNS / BATCH);
  }

  static Map<Metric, Double> measure(Engine engine, int entries) {
    for (int i = 0; i < REHEARSALS; i++) {
      fill(engine, entries / REHEARSAL_FRACTION);
    }
    return fill(engine, entries);
  }

  private static Map<Metric, Double> fill(Engine engine, int entries) {
    try (DhashStore store =
            DhashStore.throughHandles(LongMap.builder().engine(engine).expectedSize(entries));
        LongMap.Handle handle = store.map().handle()) {
      BatchPuts probe = new BatchPuts(handle, entries);
      Map<Metric, Double> figures = probe.takeTurns();
      Growth.verify(store, probe.next);
      return figures;
    }
  }

  private Map<Metric, Double> takeTurns() {
    turn(this::putEach);
    int untimed = next;
    long batchNanos = 0;
    long singleNanos = 0;
    // Each way goes first equally often, so that neither meets a fuller map on average.
    for (int turn = 1; turn < TURNS; turn += 4) {
      batchNanos += turn(this::putAll);
      singleNanos += turn(this::putEach);
      singleNanos += turn(this::putEach);
      batchNanos += turn(this::putAll);
    }
    double keysEach = (next - untimed) / 2.0;
    return Map.of(
        Metric.THROUGHPUT, keysEach * 1e3 / batchNanos,
        Metric.SINGLE_PUTS, keysEach * 1e3 / singleNanos);
  }

  /** Returns the nanoseconds that the turn took. */
  private long turn(Runnable batch) {
    long start = System.nanoTime();
    for (int i = 0; i < batchesPerTurn; i++, next += BATCH) {
      batch.run();
    }
    return System.nanoTime() - start;
  }

  private void putAll() {
    int first = next;
    for (int i = 0; i < BATCH; i++) {
      keys[i] = Keys.mixed(first + i);
      values[i] = Keys.value(first + i);
    }
    Keys.check(handle.putAll(keys, values), BATCH);
  }

  private void putEach() {
    int first = next;
    for (int i = 0; i < BATCH; i++) {
      Keys.check(handle.put(Keys.mixed(first + i), Keys.value(first + i)), Client.MISSING);
    }
  }
}
