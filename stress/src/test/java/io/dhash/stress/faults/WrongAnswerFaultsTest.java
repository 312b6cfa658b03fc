package io.dhash.stress.faults;

import static io.dhash.stress.faults.Drills.drain;
import static io.dhash.stress.faults.Drills.during;
import static io.dhash.stress.faults.Drills.fill;
import static io.dhash.stress.faults.Drills.inParallel;
import static io.dhash.stress.faults.Drills.sized;
import static io.dhash.stress.subject.Operations.MISSING;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongHash;
import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class WrongAnswerFaultsTest {
  private static final int PINNED = 1000;
  private static final long[] SPECIAL = {0, -1, Long.MIN_VALUE, Long.MAX_VALUE};

  /** Keys missed during growth: Chronicle-Map 60. */
  @Fault
  void pinnedKeysNeverMissWhileRebuildsRun(Subject subject) {
    long[] keys = LongStream.range(0, PINNED).toArray();
    readWhileReshaping(
        subject,
        map -> {
          long[] values = new long[PINNED];
          try (Specimen.Handle handle = map.handle()) {
            assertThat(Arrays.stream(keys).map(handle::get).toArray()).isEqualTo(keys);
            handle.getAll(keys, values);
          }
          assertThat(values).isEqualTo(keys);
          assertThat(Arrays.stream(keys).map(map::get).toArray()).isEqualTo(keys);
        });
  }

  /** Iteration during rehash: OHC 4. */
  @Fault
  void stableKeysAppearOnceAcrossGrowShrinkAndReseed(Subject subject) {
    readWhileReshaping(
        subject,
        map -> {
          int[] visits = new int[PINNED];
          map.forEach(
              (key, value) -> {
                assertThat(value).isEqualTo(key);
                if (key < PINNED) {
                  visits[(int) key]++;
                }
              });
          map.asMap().keySet().stream()
              .filter(k -> k < PINNED)
              .forEach(k -> visits[k.intValue()]++);
          assertThat(visits).containsOnly(2);
        });
  }

  /** Other keys come and go meanwhile, and each tide ends in a requested rebuild. */
  private static void readWhileReshaping(Subject subject, Consumer<Specimen> read) {
    try (Specimen map = subject.open(Setup.DEFAULT)) {
      fill(map, 0, PINNED);
      Runnable tides =
          () -> {
            for (int tide = 0; tide < sized(30, 1000); tide++) {
              fill(map, PINNED, 10 * PINNED);
              map.rebuild();
              drain(map, PINNED, 10 * PINNED);
              map.rebuild(0, tide % 2 == 0 ? LongHash.JENKINS : LongHash.FAST, 1 + tide % 3);
            }
          };
      during(() -> read.accept(map), tides);
      assertThat(map.size()).isEqualTo(PINNED);
    }
  }

  /** One value removed twice: JCTools 205. */
  @Fault
  void eachValueOfAHotKeyComesOutOnce(Subject subject) {
    int threads = 4;
    int each = sized(100_000, 3_000_000);
    AtomicIntegerArray exits = new AtomicIntegerArray(threads * each);
    LongConsumer cameOut =
        value -> {
          if (value != MISSING) {
            exits.incrementAndGet((int) value);
          }
        };
    try (Specimen map = subject.open(Setup.DEFAULT)) {
      IntConsumer worker =
          id -> {
            try (Specimen.Handle handle = map.handle()) {
              Operations own = id % 2 == 0 ? handle : map;
              for (long value = (long) id * each; value < (id + 1L) * each; value++) {
                cameOut.accept(own.put(7, value));
                cameOut.accept(takeSomehow(own, value));
              }
            }
          };
      during(map::rebuild, () -> inParallel(threads, worker));
      cameOut.accept(map.remove(7));
    }
    assertThat(IntStream.range(0, exits.length()).filter(value -> exits.get(value) != 1).limit(10))
        .as("values that did not come out once")
        .isEmpty();
  }

  private static long takeSomehow(Operations map, long step) {
    long seen = map.get(7);
    return switch ((int) (step % 3)) {
      case 0 -> map.remove(7);
      case 1 -> map.remove(7, seen) ? seen : MISSING;
      default -> MISSING;
    };
  }

  /** Special keys: JCTools 334. It is short enough for every subject in a quick run. */
  @ParameterizedTest
  @MethodSource("io.dhash.stress.Selection#subjects")
  @Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void specialKeysPassThroughEveryOperationAndView(Subject subject) {
    for (LongHash hash : List.of(LongHash.FAST, LongHash.JENKINS, LongHash.SIPHASH, (_, _) -> 0L)) {
      try (Specimen map = subject.open(Setup.DEFAULT.hash(hash).seed(0));
          Specimen.Handle handle = map.handle()) {
        for (Operations target : List.of(map, handle)) {
          Arrays.stream(SPECIAL).forEach(key -> bringToNine(target, key));
          map.rebuild();
          assertEveryViewShowsNine(map);
          map.clear();
          assertThat(target.getAll(SPECIAL, new long[SPECIAL.length])).isZero();
        }
      }
    }
  }

  private static void bringToNine(Operations map, long key) {
    assertThat(map.containsKey(key)).isFalse();
    assertThat(map.put(key, 0)).isEqualTo(MISSING);
    assertThat(map.remove(key)).isZero();
    assertThat(map.putIfAbsent(key, -1)).isEqualTo(MISSING);
    assertThat(map.remove(key, -1)).isTrue();
    assertThat(map.computeIfAbsent(key, given -> given == key ? 1 : 0)).isOne();
    assertThat(map.replace(key, 2)).isOne();
    assertThat(map.replace(key, 2, 3)).isTrue();
    assertThat(map.addAndGet(key, 1)).isEqualTo(4);
    assertThat(map.compute(key, (given, old) -> given == key ? old + 1 : 0)).isEqualTo(5);
    assertThat(map.merge(key, 4, Long::sum)).isEqualTo(9);
    assertThat(map.get(key)).isEqualTo(9);
  }

  private static void assertEveryViewShowsNine(Specimen map) {
    Map<Long, Long> expected = new HashMap<>();
    Arrays.stream(SPECIAL).forEach(key -> expected.put(key, 9L));
    List<Map.Entry<Long, Long>> visited = new ArrayList<>();
    map.forEach((key, value) -> visited.add(Map.entry(key, value)));
    assertThat(visited).containsExactlyInAnyOrderElementsOf(expected.entrySet());

    long[] values = new long[SPECIAL.length];
    map.getAll(SPECIAL, values);
    assertThat(values).containsOnly(9);

    ConcurrentMap<Long, Long> view = map.asMap();
    assertThat(view).isEqualTo(expected).containsAllEntriesOf(expected);
    assertThat(view.keySet()).containsExactlyInAnyOrderElementsOf(expected.keySet());
    assertThat(view.values()).containsExactly(9L, 9L, 9L, 9L);
    assertThat(view.entrySet().removeAll(expected.entrySet())).isTrue();
    assertThat(map.size()).isZero();
    view.putAll(expected);
  }
}
