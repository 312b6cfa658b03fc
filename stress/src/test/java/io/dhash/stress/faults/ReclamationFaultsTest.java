package io.dhash.stress.faults;

import static io.dhash.stress.faults.Drills.MIB;
import static io.dhash.stress.faults.Drills.drain;
import static io.dhash.stress.faults.Drills.eventually;
import static io.dhash.stress.faults.Drills.fill;
import static io.dhash.stress.faults.Drills.inParallel;
import static io.dhash.stress.faults.Drills.sized;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.dhash.LongHash;
import io.dhash.MapFullException;
import io.dhash.MapStats;
import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;

@Tag("slow")
class ReclamationFaultsTest {
  /** Capacity decays: Chronicle-Map 400. */
  @Fault
  void longChurnNearTheBudgetNeverFails(Subject subject) {
    int threads = 3;
    try (Specimen map = subject.open(Setup.DEFAULT.maxBytes(2 * MIB))) {
      long fits = fillUp(map);
      int share = (int) (fits * 95 / 100 / threads);
      drain(map, (long) share * threads, fits);
      inParallel(
          threads,
          id -> {
            try (Specimen.Handle handle = map.handle()) {
              long[] keys = LongStream.range(0, share).map(i -> i * threads + id).toArray();
              replaceAtRandom(id == 0 ? map : handle, keys, fits);
            }
          });
      map.clear();
      assertThat(fillUp(map)).isGreaterThanOrEqualTo(fits);
    }
  }

  private static long fillUp(Specimen map) {
    assertThatExceptionOfType(MapFullException.class)
        .isThrownBy(() -> fill(map, 0, Long.MAX_VALUE));
    return map.size();
  }

  /** Swaps keys for ones that were never used: all first keys are below {@code stride}. */
  private static void replaceAtRandom(Operations map, long[] keys, long stride) {
    SplittableRandom random = new SplittableRandom(keys[0]);
    for (int step = sized(400_000, 20_000_000); step > 0; step--) {
      int index = random.nextInt(keys.length);
      assertThat(map.remove(keys[index])).isEqualTo(keys[index]);
      keys[index] += stride;
      assertThat(map.put(keys[index], keys[index])).isEqualTo(MISSING);
    }
  }

  /** Reclamation backlog: CPython 130794 and 132519. No thread closes its handle. */
  @Fault
  void threadsThatExitLeaveNoBacklog(Subject subject) {
    try (Specimen map = subject.open(Setup.DEFAULT)) {
      Queue<Specimen.Handle> leftOpen = new ConcurrentLinkedQueue<>();
      for (int wave = 0; wave < sized(100, 2000); wave++) {
        inParallel(
            8,
            id -> {
              Specimen.Handle handle = map.handle();
              leftOpen.add(handle);
              churn(id % 2 == 0 ? handle : map, id, 500);
            });
      }
      assertSettlesBelow(MIB / 2, map);
      leftOpen.forEach(Specimen.Handle::close);
    }
  }

  @Fault
  void handlesBetweenCallsLeaveNoBacklog(Subject subject) {
    try (Specimen map = subject.open(Setup.DEFAULT)) {
      List<Specimen.Handle> handles = Stream.generate(map::handle).limit(50).toList();
      handles.forEach(handle -> churn(handle, 0, 2000));
      handles.stream().limit(handles.size() / 2).forEach(Specimen.Handle::idle);
      assertSettlesBelow(MIB / 2, map);
      handles.forEach(Specimen.Handle::close);
    }
  }

  @Fault
  @Forked
  void theBacklogBehindAThreadStoppedInACallIsReportedAndThenCleared(Subject subject) {
    Thread test = Thread.currentThread();
    AtomicReference<Runnable> insideTheCall = new AtomicReference<>();
    LongHash hash =
        (key, seed) -> {
          if (test.equals(Thread.currentThread()) && insideTheCall.get() != null) {
            insideTheCall.getAndSet(null).run();
          }
          return LongHash.FAST.hash(key, seed);
        };
    try (Specimen map = subject.open(Setup.DEFAULT.hash(hash));
        Specimen.Handle handle = map.handle()) {
      int removals = 200_000;
      insideTheCall.set(
          () -> {
            inParallel(2, id -> churn(map, id, removals / 2));
            eventually(
                () -> assertThat(map.stats().stalledThreads()).containsExactly(test.getName()));
            assertThat(map.stats().pendingBytes()).isGreaterThan(removals * 2L * Long.BYTES);
          });
      handle.remove(-1);
      assertThat(insideTheCall).hasNullValue();
      assertSettlesBelow(MIB / 2, map);
    }
  }

  /** Virtual threads: Caffeine 779. All are alive at once, and some block with a handle online. */
  @Fault
  @Forked(maxHeapMib = 1024)
  void aHundredThousandVirtualThreadsMakeProgressInBoundedMemory(Subject subject) {
    int threads = 100_000;
    try (Specimen map = subject.open(Setup.DEFAULT)) {
      long heapBefore = liveHeapBytes();
      CountDownLatch allAlive = new CountDownLatch(threads);
      try (ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor()) {
        LongStream.range(0, threads)
            .forEach(id -> executor.execute(() -> visit(map, id, allAlive)));
      }
      assertThat(map.remove(-1)).as("threads that got their value back").isEqualTo(threads);
      assertThat(map.size()).isZero();
      // What stays is the bookkeeping of a few thousand thread records, however many threads there
      // were.
      assertSettlesBelow(2 * MIB, map);
      // The copies that a map of records has lent to these threads go only after a cleaner has run.
      eventually(() -> assertThat(liveHeapBytes() - heapBefore).isLessThan(8 * MIB));
    }
  }

  private static void visit(Specimen map, long id, CountDownLatch allAlive) {
    Operations own = id % 2 == 0 ? map.handle() : map;
    try {
      own.put(id, id);
    } finally {
      allAlive.countDown();
    }
    try {
      allAlive.await();
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
    own.addAndGet(-1, own.remove(id) == id ? 1 : 0);
  }

  private static long liveHeapBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  private static void churn(Operations map, long range, int keys) {
    fill(map, range * keys, (range + 1) * keys);
    drain(map, range * keys, (range + 1) * keys);
  }

  private static void assertSettlesBelow(long committedBytes, Specimen map) {
    eventually(
        () -> {
          MapStats stats = map.stats();
          assertThat(stats.pendingBytes()).as("%s", stats).isZero();
          assertThat(stats.committedBytes()).as("%s", stats).isLessThan(committedBytes);
        });
  }
}
