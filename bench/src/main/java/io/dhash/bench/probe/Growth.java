package io.dhash.bench.probe;

import io.dhash.bench.store.Client;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import io.dhash.bench.workload.Keys;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * One thread fills a map that was not presized. Reading the clock at each put keeps cache misses
 * from overlapping, so the speed and the slowest put come from separate runs.
 */
public final class Growth {
  /** Small maps are filled first, so that the compiler has seen every path, resizing too. */
  private static final int REHEARSALS = 3;

  private static final int REHEARSAL_FRACTION = 32;

  /** Puts in one call, so that the loop is compiled as a whole method. */
  private static final int STRETCH = 1000;

  private final boolean timeEachPut;
  private long slowestNanos;

  private Growth(boolean timeEachPut) {
    this.timeEachPut = timeEachPut;
  }

  static Map<Metric, Double> speedAndSize(LongContender contender, int entries) {
    return speedAndSize(
        contender,
        entries,
        store -> {
          verify(store, entries);
          return Map.of();
        });
  }

  /** Adds the figures of {@code sequel}, which gets the full map and must check its answers. */
  public static Map<Metric, Double> speedAndSize(
      LongContender contender, int entries, Function<Store, Map<Metric, Double>> sequel) {
    Growth growth = new Growth(false);
    growth.rehearse(contender, entries);
    Footprint before = Footprint.baseline();
    try (Store store = contender.open(0)) {
      long nanos = growth.fill(store, entries);
      store.settle();
      double bytes = before.bytesSince();
      Map<Metric, Double> figures = new HashMap<>(sequel.apply(store));
      figures.put(Metric.THROUGHPUT, entries * 1e3 / nanos);
      figures.put(Metric.RESIDENT, bytes / entries);
      return figures;
    }
  }

  static Map<Metric, Double> slowestPut(LongContender contender, int entries) {
    Growth growth = new Growth(true);
    growth.rehearse(contender, entries);
    try (Store store = contender.open(0)) {
      growth.fill(store, entries);
      verify(store, entries);
      return Map.of(Metric.SLOWEST_PUT, growth.slowestNanos / 1e6);
    }
  }

  private void rehearse(LongContender contender, int entries) {
    for (int i = 0; i < REHEARSALS; i++) {
      try (Store store = contender.open(0)) {
        fill(store, entries / REHEARSAL_FRACTION);
        store.settle();
      }
    }
    System.gc();
    slowestNanos = 0;
  }

  /** Returns the nanoseconds until the last put returned. */
  private long fill(Store store, int entries) {
    try (Client client = store.client()) {
      long start = System.nanoTime();
      for (int from = 0; from < entries; from += STRETCH) {
        put(client, from, Math.min(entries, from + STRETCH));
      }
      return System.nanoTime() - start;
    }
  }

  private void put(Client client, int from, int to) {
    long last = timeEachPut ? System.nanoTime() : 0;
    for (int index = from; index < to; index++) {
      Keys.check(client.put(Keys.mixed(index), Keys.value(index)), Client.MISSING);
      if (timeEachPut) {
        long now = System.nanoTime();
        slowestNanos = Math.max(slowestNanos, now - last);
        last = now;
      }
    }
  }

  /** Throws unless the map holds exactly the indexes below {@code entries}. */
  static void verify(Store store, int entries) {
    Keys.check(store.size(), entries);
    try (Client client = store.client()) {
      for (int index = 0; index < entries; index++) {
        Keys.check(client.get(Keys.mixed(index)), Keys.value(index));
      }
    }
  }
}
