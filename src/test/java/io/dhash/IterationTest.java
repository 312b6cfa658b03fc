package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.dhash.internal.iteration.Walk;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.testing.Actor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** G6: what an iteration visits, whatever changes under it. */
@ParameterizedClass
@MethodSource(Variant.ENGINES)
class IterationTest extends MapFixture {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 63, 64, 65, 10_000})
  void forEachAndTheCursorVisitEachEntryOnce(int size) {
    LongMap map = open();
    fill(map, -size, size);
    drain(map, -size, 0);
    Map<Long, Long> expected = new HashMap<>();
    LongStream.range(0, size).forEach(key -> expected.put(key, valueOf(key)));

    assertThat(contents(map)).isEqualTo(expected);
    for (LongMap.Cursor cursor = map.cursor(); cursor.next(); ) {
      assertThat(expected.remove(cursor.key())).isEqualTo(cursor.value());
    }
    assertThat(expected).isEmpty();
  }

  @Test
  void aCursorHasAnEntryOnlyAfterNextReturnedTrue() {
    LongMap map = open();
    map.put(1, 10);
    LongMap.Cursor cursor = map.cursor();
    assertThatIllegalStateException().isThrownBy(cursor::key).withMessageContaining("next()");
    assertThat(cursor.next()).isTrue();
    map.remove(1);
    assertThat(cursor.value()).isEqualTo(10);
    assertThat(cursor.next()).isFalse();
    assertThat(cursor.next()).isFalse();
    assertThatIllegalStateException().isThrownBy(cursor::value);
  }

  @Test
  void rebuildsBetweenStepsRepeatAndSkipNothing() {
    LongMap map = open(LongMap.builder().tuning(TINY));
    fill(map, 0, 200);
    List<Long> visited = new ArrayList<>();
    map.forEach(
        (key, _) -> {
          visited.add(key);
          map.rebuild(key % 3 * 100, LongHash.FAST, 1);
        });
    assertThat(visited).hasSize(200).doesNotHaveDuplicates();
  }

  /** A removed key comes back in other memory, which the iteration has yet to reach. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 700})
  void aKeyThatIsRemovedAndAddedAgainIsNotRepeated(int rebuildAfter) {
    LongMap map = open();
    fill(map, 0, 2000);
    List<Long> visited = new ArrayList<>();

    map.forEach(
        (key, value) -> {
          visited.add(key);
          map.remove(key);
          map.put(key, value);
          if (visited.size() == rebuildAfter) {
            map.rebuild();
          }
        });

    assertThat(visited).hasSize(2000).doesNotHaveDuplicates();
  }

  @Test
  void streamsCanBeCollectedWhileKeysComeAndGoAndTheTableIsRebuilt() {
    LongMap map = open();
    fill(map, 0, 3000);
    AtomicBoolean done = new AtomicBoolean();

    Actor.inParallel(
        2,
        id -> {
          try {
            for (long step = 0; id == 0 ? step < 60 : !done.get(); step++) {
              if (id == 0) {
                assertThat(
                        map.asMap().entrySet().stream()
                            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue))
                            .keySet())
                    .filteredOn(key -> key >= 2000)
                    .hasSize(1000);
              } else {
                drain(map, 0, step % 3 * 1000);
                fill(map, 0, 2000);
                if (step % 8 == 0) {
                  map.rebuild();
                }
              }
            }
          } finally {
            done.set(true);
          }
        });
  }

  @Test
  void aNearlyEmptyChainedTableIsNotReadBucketByBucket() {
    assumeTrue(variant.engine() != Engine.FLAT, "its entries are in the table");
    LongMap map = open(LongMap.builder().expectedSize(1_000_000));
    fill(map, 0, 100);

    assertThat(stepsUntil(map, map.engine.walk(), Walk.Step.END)).isLessThan(200);
    assertThat(contents(map)).hasSize(100);
  }

  private static long stepsUntil(LongMap map, Walk walk, Walk.Step wanted) {
    ThreadRecord thread = map.engine.reclaimer().pin();
    try {
      return Stream.generate(() -> walk.advance(thread)).takeWhile(step -> step != wanted).count();
    } finally {
      map.engine.reclaimer().unpin(thread);
    }
  }

  /** A step of a walk is short, so few steps mean little work. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theFirstEntryTakesFewStepsWithAUsersHash(boolean rebuilding) {
    AtomicLong hashes = new AtomicLong();
    Maintenance maintenance = new Maintenance();
    LongHash hash =
        (key, seed) -> {
          hashes.incrementAndGet();
          return LongHash.FAST.hash(key, seed);
        };
    LongMap map = open(LongMap.builder().hash(hash).expectedSize(100_000).maintenance(maintenance));
    fill(map, 1, rebuilding ? 200_000 : 100_000);
    for (int step = 0; step < 12; step++) {
      maintenance.doWork();
    }
    assertThat(map.stats().isRebuilding()).isEqualTo(rebuilding);
    hashes.set(0);

    Walk walk = map.engine.walk();

    assertThat(stepsUntil(map, walk, Walk.Step.ENTRY)).isLessThan(4);
    assertThat(hashes).hasValueLessThan(10);
    assertThat(map.get(walk.key())).isEqualTo(walk.value());
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 20})
  void anActionThatKeepsAddingComesToAnEnd(int keysPerVisit) {
    LongMap map = open();
    fill(map, 0, 5000);
    AtomicLong next = new AtomicLong(5000);
    List<Long> visited = new ArrayList<>();
    map.forEach(
        (key, _) -> {
          visited.add(key);
          fill(map, next.getAndAdd(keysPerVisit), next.get());
          assertThat(visited).hasSizeLessThan(30_000);
        });
    assertThat(visited).doesNotHaveDuplicates().filteredOn(key -> key < 5000).hasSize(5000);
  }

  @Test
  void anActionThatThrowsEndsTheIterationAndHoldsNothing() {
    LongMap map = open();
    fill(map, 0, 100);
    assertThatThrownBy(() -> map.forEach((key, _) -> map.put(key, MISSING)))
        .isInstanceOf(IllegalArgumentException.class);
    map.clear();
    eventually(() -> assertThat(map.stats().pendingBytes()).isZero());
  }

  @Test
  void aPausedCursorSurvivesTheMemoryUnderItBeingFreedAndReused() {
    LongMap map = open();
    fill(map, 0, 50_000);
    LongMap.Cursor cursor = map.cursor();
    cursor.next();
    map.clear();
    eventually(() -> assertThat(map.stats().committedBytes()).isLessThan(MIB / 8));
    fill(map, 100_000, 110_000);
    while (cursor.next()) {
      assertThat(cursor.key()).isBetween(100_000L, 109_999L);
      assertThat(cursor.value()).isEqualTo(valueOf(cursor.key()));
    }
    assertHoldsExactly(map, 100_000, 110_000);
  }

  @Test
  void threadsThatShareACursorDoNotHarmTheMap() {
    LongMap map = open();
    fill(map, 0, 20_000);
    for (int round = 0; round < 20; round++) {
      LongMap.Cursor shared = map.cursor();
      Actor.inParallel(
          3, _ -> Stream.generate(shared::next).takeWhile(more -> more).forEach(_ -> {}));
    }
    assertHoldsExactly(map, 0, 20_000);
  }
}
