package io.dhash.bench.real;

import io.dhash.bench.probe.Growth;
import io.dhash.bench.probe.Metric;
import io.dhash.bench.store.Client;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.store.Store;
import io.dhash.bench.workload.Keys;
import java.util.List;
import java.util.Map;

/** Grows a map, and times random hits in turns with a {@link Yardstick} of the map's size. */
public final class Scale {
  /** The lookups in one call, so that each loop is compiled as a whole method. */
  static final int LOOKUPS = 500;

  /** A turn is long enough to win back its share of the cache, which the other turns have taken. */
  private static final int MAX_CALLS_PER_TURN = 200;

  private final Client client;
  private final int entries;
  private long random = 1;

  private Scale(Client client, int entries) {
    this.client = client;
    this.entries = entries;
  }

  public static Map<Metric, Double> measure(LongContender contender, int entries) {
    return Growth.speedAndSize(contender, entries, store -> race(store, entries));
  }

  private static Map<Metric, Double> race(Store store, int entries) {
    try (Yardstick yardstick = new Yardstick(((DhashStore) store).map().stats().committedBytes());
        Client client = store.client()) {
      Scale map = new Scale(client, entries);
      List<Runnable> loops =
          List.of(
              map::overlapped,
              () -> yardstick.overlapped(false),
              () -> yardstick.overlapped(true),
              map::serial,
              () -> yardstick.serial(false),
              () -> yardstick.serial(true));
      int calls = Math.min(MAX_CALLS_PER_TURN, entries / LOOKUPS);
      Stopwatch.race(loops, Math.ceilDiv(calls, 8)); // For the compiler.
      double[] nanos = Stopwatch.race(loops, calls);
      return Map.of(
          Metric.HANDLE_LOOKUP, nanos[0] / LOOKUPS,
          Metric.ONE_MISS, nanos[1] / LOOKUPS,
          Metric.TWO_MISSES, nanos[2] / LOOKUPS,
          Metric.SERIAL_LOOKUP, nanos[3] / LOOKUPS,
          Metric.ONE_SERIAL_MISS, nanos[4] / LOOKUPS,
          Metric.TWO_SERIAL_MISSES, nanos[5] / LOOKUPS);
    }
  }

  private void overlapped() {
    Client map = client;
    long state = random;
    for (int i = 0; i < LOOKUPS; i++) {
      state = Keys.next(state);
      long index = Keys.below(state, entries);
      Keys.check(map.get(Keys.mixed(index)), Keys.value(index));
    }
    random = state;
  }

  /** Each key depends on the answer before it. */
  private void serial() {
    Client map = client;
    long state = random;
    long wrongBits = 0;
    for (int i = 0; i < LOOKUPS; i++) {
      long index = Keys.below(state, entries);
      long answer = map.get(Keys.mixed(index));
      // A test in the loop would tell the compiler the answer, and it need not wait for the map's.
      wrongBits |= answer ^ Keys.value(index);
      state = Keys.next(state + answer);
    }
    Keys.check(wrongBits, 0);
    random = state;
  }
}
