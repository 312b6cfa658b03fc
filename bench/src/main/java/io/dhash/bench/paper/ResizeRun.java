package io.dhash.bench.paper;

import io.dhash.LongHash;
import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Dictionary.Session;
import io.dhash.bench.baseline.Layout;
import io.dhash.bench.workload.Keys;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;

/** Section 7 of Triplett, McKenney and Walpole: readers of present keys, and perhaps a resizer. */
record ResizeRun(Mode mode) implements Series.Procedure {
  enum Mode {
    RESIZING("resizing"),
    SMALL("8k buckets"),
    LARGE("16k buckets");

    final String label;

    Mode(String label) {
      this.label = label;
    }
  }

  private static final int ENTRIES = 1 << 16;
  private static final int FEW_BUCKETS = 1 << 13;
  private static final int MANY_BUCKETS = 1 << 14;

  @Override
  public List<Reading> measure(Design design, int readers, long nanos) {
    Layout layout = Layout.of(LongHash.FAST, mode == Mode.LARGE ? MANY_BUCKETS : FEW_BUCKETS);
    AtomicLong resizes = new AtomicLong();
    try (Dictionary table = design.open(layout);
        Crew crew = new Crew()) {
      Checks.fill(table, ENTRIES);
      for (int i = 0; i < readers; i++) {
        crew.addWorker(table, ResizeRun::batch);
      }
      if (mode == Mode.RESIZING) {
        crew.addHelper(
            () -> {
              table.rebuild(resizes.get() % 2 == 0 ? MANY_BUCKETS : FEW_BUCKETS, 1);
              resizes.incrementAndGet();
            });
      }
      return List.of(
          Measure.THROUGHPUT.at(readers, crew.throughputOver(nanos)),
          Measure.REBUILD_RATE.at(readers, resizes.get() * 1e9 / nanos));
    }
  }

  private static void batch(Session session) {
    long dice = ThreadLocalRandom.current().nextLong();
    for (int i = 0; i < Crew.BATCH; i++) {
      dice = Keys.next(dice);
      long key = Keys.below(dice, ENTRIES);
      Keys.check(session.get(key), Keys.value(key));
    }
  }
}
