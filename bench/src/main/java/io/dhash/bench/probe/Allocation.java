package io.dhash.bench.probe;

import com.sun.management.ThreadMXBean;
import io.dhash.LongMap;
import io.dhash.LongOperations;
import io.dhash.bench.store.Client;
import io.dhash.bench.store.DhashStore;
import io.dhash.bench.store.LongContender;
import io.dhash.bench.workload.Keys;
import java.lang.management.ManagementFactory;
import java.util.Map;

/**
 * Counts the heap bytes that a thread allocates while it takes ever-new keys through every
 * operation of a dhash map, by a handle and by plain calls. The JVM's count is exact.
 */
final class Allocation {
  private static final int WARM_UPS = 4;
  private static final int OPERATIONS_PER_KEY = 16;
  private static final int STRETCH = 500;

  private final long[] keys = new long[1];
  private final long[] values = new long[1];
  private final int entries;
  private long oldest;

  private Allocation(int entries) {
    this.entries = entries;
  }

  static Map<Metric, Double> measure(LongContender contender, int entries) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (DhashStore store = (DhashStore) contender.open(0)) {
      Keys.fill(store, entries, Keys::mixed);
      Allocation probe = new Allocation(entries);
      try (LongMap.Handle handle = store.map().handle()) {
        for (int i = 0; i < WARM_UPS; i++) {
          probe.turnOver(store.map(), handle);
        }
        long before = threads.getCurrentThreadAllocatedBytes();
        long operations = probe.turnOver(store.map(), handle);
        double bytes = threads.getCurrentThreadAllocatedBytes() - before;
        return Map.of(Metric.ALLOCATION, bytes / operations);
      }
    }
  }

  /** Replaces every entry of the map, and returns the number of operations. */
  private long turnOver(LongMap map, LongMap.Handle handle) {
    long first = oldest;
    while (oldest - first < entries) {
      slide(handle);
      slide(map);
    }
    return (oldest - first) * OPERATIONS_PER_KEY;
  }

  private void slide(LongOperations map) {
    for (int i = 0; i < STRETCH; i++, oldest++) {
      long key = Keys.mixed(oldest + entries);
      long value = Keys.value(oldest + entries);
      Keys.check(map.putIfAbsent(key, 1), Client.MISSING);
      Keys.check(map.replace(key, 2), 1);
      Keys.check(map.replace(key, 2, 3) ? 1 : 0, 1);
      Keys.check(map.addAndGet(key, 1), 4);
      Keys.check(map.compute(key, (_, before) -> before + 1), 5);
      Keys.check(map.merge(key, 1, Long::sum), 6);
      Keys.check(map.remove(key, 6) ? 1 : 0, 1);
      Keys.check(map.containsKey(key) ? 1 : 0, 0);
      Keys.check(map.computeIfAbsent(key, _ -> 7), 7);
      Keys.check(map.put(key, value), 7);
      Keys.check(map.get(key), value);
      keys[0] = key;
      Keys.check(map.getAll(keys, values), 1);
      // A putAll overwrites the key, and then adds it anew.
      Keys.check(map.putAll(keys, values), 0);
      Keys.check(map.remove(key), value);
      Keys.check(map.putAll(keys, values), 1);
      Keys.check(map.remove(Keys.mixed(oldest)), Keys.value(oldest));
    }
  }
}
