package io.dhash.bench.paper;

import io.dhash.LongHash;
import io.dhash.bench.baseline.Dictionary;
import io.dhash.bench.baseline.Dictionary.Session;
import io.dhash.bench.baseline.Layout;
import io.dhash.bench.workload.Keys;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.LongStream;

/**
 * Figure 9 of Martin and Davis. An operation looks a key up, and modifies it unless another thread
 * has done so meanwhile. The value only rises, so it serves as the paper's version.
 *
 * @param keys how many of the entries are used
 */
record ContentionRun(int keys) implements Series.Procedure {
  static final int ENTRIES = 10_000;

  /** What the flat engine would choose for that many. */
  private static final int BUCKETS = 1 << 15;

  @Override
  public List<Reading> measure(Design design, int threads, long nanos) {
    try (Dictionary table = design.open(Layout.of(LongHash.FAST, BUCKETS))) {
      Checks.fill(table, ENTRIES);
      LongAdder modified = new LongAdder();
      double throughput;
      try (Crew crew = new Crew()) {
        for (int i = 0; i < threads; i++) {
          crew.addWorker(table, session -> modified.add(batch(session)));
        }
        throughput = crew.throughputOver(nanos);
      }
      try (Session session = table.session()) {
        long rise = LongStream.range(0, keys).map(key -> session.get(key) - Keys.value(key)).sum();
        Keys.check(rise, modified.sum());
      }
      return List.of(Measure.THROUGHPUT.at(threads, throughput));
    }
  }

  private int batch(Session session) {
    long dice = ThreadLocalRandom.current().nextLong();
    int modified = 0;
    for (int i = 0; i < Crew.BATCH; i++) {
      dice = Keys.next(dice);
      long key = Keys.below(dice, keys);
      long seen = session.get(key);
      modified += session.compareAndSet(key, seen, seen + 1) ? 1 : 0;
    }
    return modified;
  }
}
