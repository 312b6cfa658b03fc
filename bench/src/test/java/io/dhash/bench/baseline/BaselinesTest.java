package io.dhash.bench.baseline;

import static io.dhash.bench.baseline.Dictionary.Session.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dhash.bench.baseline.Dictionary.Session;
import io.dhash.bench.workload.Keys;
import io.dhash.internal.memory.Region;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(BaselinesTest.Kind.class)
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BaselinesTest {
  enum Kind {
    XU,
    LINUX,
    SPLIT_ORDERED,
    DDDS,
    RW_LOCK,
    BUCKET_LOCKS
  }

  /** A race goes on until it has had both. */
  private static final int MIN_REBUILDS = 40;

  private static final int MIN_STEPS = 200_000;

  private final Kind kind;
  private final Baseline table;
  private final AtomicInteger rebuilds = new AtomicInteger();
  private final LongAdder steps = new LongAdder();
  private volatile boolean over;

  BaselinesTest(Kind kind) {
    Function<Layout, Baseline> constructor =
        switch (kind) {
          case XU -> XuTable::new;
          case LINUX -> LinuxTable::new;
          case SPLIT_ORDERED -> SplitOrderedTable::new;
          case DDDS -> DddsTable::new;
          case RW_LOCK -> RwLockTable::new;
          case BUCKET_LOCKS -> BucketLockTable::new;
        };
    this.kind = kind;
    // Four keys share each hash, so that no design can tell keys apart by their hashes.
    this.table = constructor.apply(Layout.of((key, seed) -> Keys.mixed(key / 4 + seed), 4));
  }

  @AfterEach
  void close() {
    table.close();
  }

  @Test
  void itAgreesWithAHashMap() {
    Random random = new Random(1);
    Map<Long, Long> model = new HashMap<>();
    long[] values = {MISSING, MISSING, 0, -1, Long.MAX_VALUE};
    for (int round = 0; round < 30; round++) {
      try (Session session = table.session()) {
        for (int i = 0; i < 1000; i++) {
          long key = random.nextInt(-100, 100);
          long present = model.getOrDefault(key, MISSING);
          long expected = random.nextBoolean() ? present : values[random.nextInt(values.length)];
          long value = values[random.nextInt(values.length)];
          Keys.check(session.get(key), present);
          assertThat(session.compareAndSet(key, expected, value)).isEqualTo(expected == present);
          model.put(key, expected == present ? value : present);
        }
      }
      model.values().removeIf(value -> value == MISSING);
      table.rebuild(2L << random.nextInt(8), 1);
      Layout layout = table.layout();
      assertThat(table.chainLength(0))
          .isEqualTo(
              model.keySet().stream().filter(k -> layout.bucket(k) == layout.bucket(0)).count());
    }
  }

  @Test
  void onlyTheDynamicTablesChangeTheirSeed() {
    Layout before = table.layout();
    table.rebuild(64, 1);
    assertThat(table.layout().buckets()).isEqualTo(64);
    assertThat(table.layout().seed() != before.seed())
        .isEqualTo(kind == Kind.XU || kind == Kind.LINUX);
    assertThatThrownBy(() -> table.rebuild(48, 1)).hasMessageContaining("power of two");
  }

  @Test
  void memoryStaysFlatUnderChurnAndRebuilds() {
    long before = table.committedBytes();
    for (long key = 0; key < 100_000; ) {
      try (Session session = table.session()) {
        for (long end = key + 1000; key < end; key++) {
          session.compareAndSet(key, MISSING, 1);
          session.compareAndSet(key - 10, 1, MISSING);
        }
      }
      table.rebuild(8, 1);
    }
    assertThat(table.committedBytes() - before).isLessThan(3L * Region.SLAB_BYTES);
  }

  /** One reader, so that on two cores it runs beside the mover. */
  @Test
  void keysThatStayAreFoundThroughRebuilds() throws Exception {
    int pinned = 200;
    try (Session session = table.session()) {
      LongStream.range(0, pinned).forEach(key -> session.compareAndSet(key, MISSING, key));
    }
    race(
        1,
        _ -> {
          try (Session session = table.session()) {
            for (long i = 0; goesOn(); i++) {
              Keys.check(session.get(i % pinned), i % pinned);
            }
          }
        });
  }

  @Test
  void eachWriterSeesItsOwnWritesThroughRebuilds() throws Exception {
    race(
        2,
        thread -> {
          Random random = new Random(thread);
          long[] own = LongStream.generate(() -> MISSING).limit(100).toArray();
          try (Session session = table.session()) {
            while (goesOn()) {
              int index = random.nextInt(own.length);
              long key = 2L * index + thread;
              long value = random.nextBoolean() ? MISSING : random.nextInt();
              Keys.check(session.get(key), own[index]);
              Keys.check(session.compareAndSet(key, own[index], value) ? 1 : 0, 1);
              own[index] = value;
            }
          }
        });
  }

  /** Each key counts up to 3 and is removed. A lost or doubled step breaks the balance. */
  @Test
  void writersOfTheSameKeysLoseNothingThroughRebuilds() throws Exception {
    int keys = 8;
    LongAdder balance = new LongAdder();
    race(
        3,
        thread -> {
          Random random = new Random(thread);
          try (Session session = table.session()) {
            while (goesOn()) {
              long key = random.nextInt(keys);
              long seen = session.get(key);
              long value = seen == MISSING ? 1 : seen == 3 ? MISSING : seen + 1;
              if (session.compareAndSet(key, seen, value)) {
                balance.add(Math.max(0, value) - Math.max(0, seen));
              }
            }
          }
        });
    try (Session session = table.session()) {
      assertThat(LongStream.range(0, keys).map(key -> Math.max(0, session.get(key))).sum())
          .isEqualTo(balance.sum());
    }
  }

  private boolean goesOn() {
    steps.increment();
    return !over;
  }

  /** Runs threads beside rebuilds that go back to back. */
  private void race(int threads, IntConsumer body) throws Exception {
    try (ExecutorService pool = Executors.newCachedThreadPool()) {
      List<Future<?>> racers = new ArrayList<>();
      for (int i = 0; i < threads; i++) {
        int thread = i;
        racers.add(pool.submit(() -> body.accept(thread)));
      }
      try {
        while ((rebuilds.get() < MIN_REBUILDS || steps.sum() < MIN_STEPS)
            && racers.stream().noneMatch(Future::isDone)) {
          table.rebuild(2L << (rebuilds.incrementAndGet() % 5), 1);
        }
      } finally {
        over = true;
      }
      for (Future<?> racer : racers) {
        racer.get();
      }
    }
  }
}
