package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Actor;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Threads race on a few keys in a tiny table, which is rebuilt over and over meanwhile. */
@ParameterizedClass
@MethodSource(Variant.ENGINES_AND_FALLBACK)
class RaceTest extends MapFixture {
  private static final int THREADS = 4;
  private static final int KEYS = 16;
  private static final int MIN_STEPS = 20_000;
  private static final int MIN_REBUILDS = 60;

  private LongMap map;

  /** What a racing thread does over and over. */
  private interface Step {
    void run(LongOperations own, int thread, SplittableRandom random);
  }

  @BeforeEach
  void openTinyMap() {
    map = open(LongMap.builder().tuning(TINY));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void noIncrementIsLost(int movers) {
    LongAdder added = new LongAdder();
    LongAdder taken = new LongAdder();
    race(
        movers,
        (own, _, random) -> {
          long key = random.nextInt(KEYS);
          switch (random.nextInt(4)) {
            case 0 -> own.addAndGet(key, 1);
            case 1 -> own.merge(key, 1, Long::sum);
            case 2 -> own.compute(key, (_, value) -> Math.max(0, value) + 1);
            default -> taken.add(Math.max(0, own.remove(key)) + 1);
          }
          added.increment();
        });
    contents(map).values().forEach(taken::add);
    assertThat(taken.sum()).isEqualTo(added.sum());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aKeyHasOneOwnerAtATime(int movers) {
    race(
        movers,
        (own, thread, random) -> {
          long key = random.nextInt(KEYS);
          if (own.putIfAbsent(key, thread) == MISSING) {
            assertThat(own.get(key)).isEqualTo(thread);
            assertThat(own.replace(key, thread, ~thread)).isTrue();
            assertThat(own.remove(key)).isEqualTo(~thread);
          }
        });
    assertThat(contents(map)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aThreadReadsWhatItWroteBetweenItsNeighbours(int movers) {
    long[] written = new long[THREADS * KEYS];
    Arrays.fill(written, MISSING);
    race(
        movers,
        (own, thread, random) -> {
          int key = random.nextInt(KEYS) * THREADS + thread;
          long value = random.nextBoolean() ? MISSING : random.nextInt();
          assertThat(own.get(key)).isEqualTo(written[key]);
          assertThat(value == MISSING ? own.remove(key) : own.put(key, value))
              .isEqualTo(written[key]);
          written[key] = value;
        });
    assertThat(LongStream.range(0, written.length).map(map::get).toArray()).isEqualTo(written);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void batchesAndIterationsSeeEveryStableKey(int movers) {
    long[] stable = LongStream.range(0, KEYS).map(index -> 2 * index).toArray();
    Arrays.stream(stable).forEach(key -> map.put(key, key));
    race(
        movers,
        (own, _, random) -> {
          own.compute(2L * random.nextInt(KEYS) + 1, (key, old) -> old == key ? MISSING : key);
          long[] seen = new long[KEYS];
          own.getAll(stable, seen);
          assertThat(seen).isEqualTo(stable);
          if (random.nextInt(100) == 0) {
            LongStream.Builder visited = LongStream.builder();
            map.forEach((key, _) -> visited.add(key));
            assertThat(visited.build().filter(key -> key % 2 == 0).sorted().toArray())
                .isEqualTo(stable);
            assertThat(map.size()).isNotNegative();
          }
        });
  }

  /** Runs until there have been enough rebuilds and enough steps, or until one of them fails. */
  private void race(int movers, Step step) {
    AtomicInteger unfinished = new AtomicInteger(THREADS + 1);
    Actor.inParallel(
        THREADS + 1,
        thread -> {
          SplittableRandom random = new SplittableRandom(thread);
          try (LongMap.Handle handle = map.handle()) {
            LongOperations own = thread % 2 == 0 ? handle : map;
            int enough = thread == THREADS ? MIN_REBUILDS : MIN_STEPS;
            for (int done = 1; unfinished.get() > 0; done++) {
              if (thread == THREADS) {
                LongHash hash = done % 2 == 0 ? LongHash.FAST : variant.newHash(LongHash.JENKINS);
                map.rebuild(random.nextInt(KEYS), hash, movers);
              } else {
                step.run(own, thread, random);
                giveWay(done);
              }
              if (done == enough) {
                unfinished.decrementAndGet();
              }
            }
          } finally {
            unfinished.set(0);
          }
        });
    assertThat(map.stats().rebuilds()).isGreaterThanOrEqualTo(MIN_REBUILDS);
    assertThat(contents(map)).hasSize((int) map.size());
  }

  /**
   * Lets other threads run. With few cores, rebuilds would otherwise spend their time waiting for
   * one.
   */
  @SuppressWarnings("ThreadPriorityCheck")
  private static void giveWay(int done) {
    if (done % 256 == 0) {
      Thread.yield();
    }
  }
}
