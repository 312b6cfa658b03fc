package io.dhash.bench.paper;

import io.dhash.Engine;
import io.dhash.LongMap;
import io.dhash.Maintenance;
import io.dhash.MapStats;
import io.dhash.bench.workload.Keys;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;

/**
 * Figure 11 of Martin and Davis. One thread looks up and modifies random keys, adding those that
 * are absent, until the flat engine has grown to hold them all.
 */
final class RehashRun implements Series.Procedure {
  private static final int WINDOWS = 300;

  /** Three million keys in the full run, most of which are in by its first third. */
  private static final int NANOS_PER_KEY = 500;

  private record Window(long operations, long nanos, boolean rehashing) {}

  @Override
  public List<Reading> measure(Design design, int threads, long nanos) {
    LongMap.Builder builder = LongMap.builder().engine(Engine.FLAT);
    if (design == Design.FLAT_ALONE) {
      builder.maintenance(new Maintenance()); // Which nobody runs: the paper has one thread.
    }
    int keys = Math.toIntExact(Math.ceilDiv(nanos, NANOS_PER_KEY));
    List<Reading> readings = new ArrayList<>();
    List<Window> windows = new ArrayList<>();
    try (LongMap map = builder.build();
        LongMap.Handle handle = map.handle()) {
      MapStats before = map.stats();
      for (long elapsed = 0; elapsed < nanos; ) {
        long start = System.nanoTime();
        long operations = 0;
        long length;
        do {
          batch(handle, keys);
          operations += Crew.BATCH;
          length = System.nanoTime() - start;
        } while (length < nanos / WINDOWS);
        elapsed += length;
        MapStats after = map.stats();
        boolean rehashing = after.isRebuilding() || after.rebuilds() != before.rebuilds();
        windows.add(new Window(operations, length, rehashing));
        readings.add(Measure.PACE.at(elapsed / 1e9, pace(windows.getLast())));
        readings.add(Measure.SLOTS.at(elapsed / 1e9, (double) after.buckets()));
        before = after;
      }
      LongAdder counted = new LongAdder();
      map.forEach((_, value) -> counted.add(value));
      Keys.check(counted.sum(), windows.stream().mapToLong(Window::operations).sum());
    }
    Window inside = sum(windows, true);
    Window outside = sum(windows, false);
    double slowest = windows.stream().mapToDouble(RehashRun::pace).min().orElseThrow();
    readings.add(
        Measure.REHASH_SHARE.at(threads, 1e2 * inside.nanos / (inside.nanos + outside.nanos)));
    readings.add(Measure.IN_REHASH.at(threads, pace(inside)));
    readings.add(Measure.OUT_OF_REHASH.at(threads, pace(outside)));
    readings.add(Measure.SLOWEST_WINDOW.at(threads, slowest));
    return readings;
  }

  private static void batch(LongMap.Handle handle, int keys) {
    long dice = ThreadLocalRandom.current().nextLong();
    for (int i = 0; i < Crew.BATCH; i++) {
      dice = Keys.next(dice);
      handle.addAndGet(Keys.mixed(Keys.below(dice, keys)), 1);
    }
  }

  private static Window sum(List<Window> windows, boolean rehashing) {
    List<Window> part = windows.stream().filter(window -> window.rehashing == rehashing).toList();
    return new Window(
        part.stream().mapToLong(Window::operations).sum(),
        part.stream().mapToLong(Window::nanos).sum(),
        rehashing);
  }

  private static double pace(Window window) {
    return window.operations * 1e3 / window.nanos;
  }
}
