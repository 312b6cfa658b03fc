package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.dhash.internal.flat.FlatInsider;
import io.dhash.testing.Actor;
import io.dhash.testing.Gate;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What only FLAT has to get right. Nothing runs a map's maintenance unless the test does. */
class FlatEngineTest extends MapFixture {
  private final Maintenance maintenance = new Maintenance();
  private final LongMap.Builder builder = LongMap.builder().maintenance(maintenance);

  @BeforeEach
  void chooseTheEngine() {
    variant = new Variant(Engine.FLAT, false);
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, 0, -1})
  void valuesThatLookLikeStatesAreStoredLikeAnyOther(long missing) {
    LongMap map = open(builder.missingValue(missing));
    long[] values = FlatInsider.awkwardValues(map.engine);
    long[] keys = LongStream.rangeClosed(1, values.length).toArray();
    for (int i = 0; i < keys.length; i++) {
      assertThat(map.put(keys[i], values[i])).isEqualTo(missing);
      assertThat(map.putIfAbsent(keys[i], 7)).isEqualTo(values[i]);
      assertThat(map.replace(keys[i], values[i], values[0])).isTrue();
      assertThat(map.replace(keys[i], values[i])).isEqualTo(values[0]);
    }
    map.rebuild();

    long[] found = new long[keys.length];
    map.getAll(keys, found);
    assertThat(found).isEqualTo(values);
    assertThat(contents(map).values())
        .containsOnly(LongStream.of(values).boxed().toArray(Long[]::new));
    assertThat(LongStream.of(keys).map(map::remove).toArray()).isEqualTo(values);
  }

  @ParameterizedTest
  @EnumSource
  void writersAloneKeepMemoryFlatUnderASlidingWindow(Via via) {
    int window = 20_000;
    LongMap map = open(builder.expectedSize(window));
    LongOperations writer = via.of(map);
    long oneTable = map.stats().committedBytes();
    Set<Long> seeds = new HashSet<>();
    fill(writer, 0, window);
    long id = 0;
    for (; id < 30L * window; id += 1000) {
      drain(writer, id, id + 1000);
      fill(writer, id + window, id + window + 1000);
      assertThat(map.stats().committedBytes()).isLessThanOrEqualTo(2 * oneTable);
      seeds.add(FlatInsider.seed(map.engine));
    }
    assertHoldsExactly(map, id, id + window);
    assertThat(seeds).hasSizeGreaterThan(10).hasSize((int) map.stats().rebuilds() + 1);
  }

  @Test
  void writersFreeALargeOldTableLongBeforeTheNextRehash() {
    LongMap map = open(builder.expectedSize(1_000_000));
    long oneTable = map.stats().committedBytes();
    map.rebuild();
    assertThat(map.stats().committedBytes()).isEqualTo(2 * oneTable);
    fill(map, 0, 300_000);
    assertThat(map.stats().committedBytes()).isEqualTo(oneTable);
  }

  @Test
  void theLargestTableIsNotRehashedForKeysThatAreAllAlive() {
    LongMap map = open(builder.maxBytes(MIB).expectedSize(10_000));
    for (long size = 0; size < map.engine.capacity(); size += 32) {
      fill(map, size, size + 32);
      runUntilIdle(maintenance);
    }
    assertThat(map.stats().rebuilds()).isZero();
  }

  @Test
  void aFullMapNamesTheBudgetThatHoldsMore() {
    LongMap map = open(builder.maxBytes(2 * MIB - 1));
    assertThatExceptionOfType(MapFullException.class)
        .isThrownBy(() -> fill(map, 0, MIB))
        .withMessageContaining("needs a maxBytes of " + 2 * MIB);
    fill(open(builder.maxBytes(2 * MIB)), 0, 2 * map.size());
  }

  /**
   * A small table admits few inserts during a rehash. If the table shrank in one step, each of them
   * would have to scan a long stretch of the large table.
   */
  @Test
  void aRequestToShrinkFarTakesSeveralRehashes() {
    long smallest = open(builder).stats().buckets();
    LongMap map = open(builder.expectedSize(200_000).hash(StoppedCall.HASH));
    fill(map, 0, 10);
    try (var _ = StoppedCall.in(map, "holds the first table")) {
      map.rebuild(0, LongHash.FAST, 1);
    }
    assertThat(map.stats().buckets()).isEqualTo(smallest);
    assertThat(map.stats().rebuilds()).isEqualTo(3);
    assertHoldsExactly(map, 0, 10);
  }

  @Test
  void noPutMovesMoreThanAFewHundredEntries() {
    AtomicLong hashes = new AtomicLong();
    LongMap map =
        open(
            builder.hash(
                (key, seed) -> {
                  hashes.incrementAndGet();
                  return LongHash.SIPHASH.hash(key, seed);
                }));
    long most = 0;
    for (long key = 1; key <= 200_000; key++) {
      map.put(key, 1);
      most = Math.max(most, hashes.getAndSet(0));
    }
    assertThat(map.stats().rebuilds()).isGreaterThan(8);
    assertThat(most).isLessThan(300);
  }

  @Test
  void removalsAloneEndARehashThatInsertsBegan() {
    LongMap map = open(builder.expectedSize(20_000));
    long size = 0;
    while (map.stats().buckets() * 0.7 > size) {
      fill(map, size, size += 100);
    }
    assertThat(map.stats().isRebuilding()).isTrue();
    drain(map, -size, 0);
    assertThat(map.stats().isRebuilding()).isFalse();
    assertHoldsExactly(map, 0, size);
  }

  /** The first rounds link call sites, and give the writer its move descriptor and arrays. */
  @Test
  void aWriterAllocatesNothingToEndARehashThatMaintenanceBegan() {
    LongMap map = open(builder.expectedSize(20_000));
    long[] allocated = new long[3];
    for (int round = 0; round < allocated.length; round++) {
      fill(map, map.size(), map.stats().buckets() * 15 / 32);
      for (int step = 0; step < 8; step++) {
        maintenance.doWork();
      }
      assertThat(map.stats().isRebuilding()).isTrue();
      allocated[round] = HeapAllocationTest.allocatedBy(() -> removeAbsentKeys(map));
      assertThat(map.stats().rebuilds()).isEqualTo(round + 1);
      runUntilIdle(maintenance);
    }
    assertThat(allocated).contains(0);
  }

  /**
   * Removals claim no slots, so by that measure the stalled maintenance step is never behind, and
   * no writer owes a share of the rehash.
   */
  @Test
  void removalsEndARehashInWhichMaintenanceHasStopped() {
    try (Gate gate = new Gate();
        Actor keeper = new Actor("keeper")) {
      Thread writer = Thread.currentThread();
      LongMap map =
          open(
              builder
                  .expectedSize(500)
                  .hash(
                      (key, seed) -> {
                        if (!Thread.currentThread().equals(writer)) {
                          gate.holdFirst();
                        }
                        return LongHash.FAST.hash(key, seed);
                      }));
      long size = map.stats().buckets() * 15 / 32;
      fill(map, 0, size);
      var step = keeper.start(() -> runUntilIdle(maintenance));
      gate.awaitHeld();

      drain(map, -20 * size, 0);
      assertThat(map.stats().rebuilds()).isOne();
      gate.open();
      Actor.finish(step);
      assertHoldsExactly(map, 0, size);
    }
  }

  @Test
  void aSmallTableGrowsWhileKeysComeAndGoAndShrinksAfterwards() {
    LongMap map = open(builder);
    long firstBuckets = map.stats().buckets();
    for (long key = 1; key < 100_000; key++) {
      map.put(key, 1);
      map.remove(key);
    }
    assertThat(map.stats().rebuilds()).isLessThan(20);
    assertThat(map.stats().committedBytes()).isLessThanOrEqualTo(MIB / 2);
    eventually(
        () -> {
          runUntilIdle(maintenance);
          assertThat(map.stats().buckets()).isEqualTo(firstBuckets);
        });
  }

  /**
   * There are so many keys that, after the first rebuild, the walk needs several passes for the
   * rest.
   */
  @Test
  void aLargeWalkVisitsEachKeyOnceThoughItsTableIsReplacedAgainAndAgain() {
    int size = 700_000;
    LongMap map = open(builder.expectedSize(size));
    fill(map, 0, size);
    BitSet seen = new BitSet();
    int visits = 0;
    for (LongMap.Cursor cursor = map.cursor(); cursor.next(); visits++) {
      seen.set((int) cursor.key());
      if (visits % 250_000 == 50_000) {
        map.rebuild();
      }
    }
    assertThat(visits).isEqualTo(size).isEqualTo(seen.cardinality());
  }

  /**
   * Inserted in the order of one table's slots, keys would cluster in a smaller table with the same
   * seed.
   */
  @Test
  void copyingByIterationMakesNoLongRuns() {
    LongMap source = open(builder.seed(1).expectedSize(100_000));
    fill(source, 0, 100_000);
    LongMap copy = open(builder.expectedSize(0));
    source.forEach(
        (key, value) -> {
          copy.put(key, value);
          if (key % 1000 == 0) {
            assertThat(copy.stats().longestChain()).isLessThan(1000);
          }
        });
    assertHoldsExactly(copy, 0, 100_000);
  }

  /**
   * Here the copy has its source's seed, so the keys do cluster, until its writer treats that as a
   * flood.
   */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCopyWithItsSourcesHashAndSeedSoonLeavesThem(boolean ignoresSeed) {
    LongHash hash = ignoresSeed ? (key, _) -> LongHash.FAST.hash(key, 1) : LongHash.FAST;
    LongMap source = open(builder.hash(hash).seed(1).expectedSize(400_000));
    fill(source, 0, 400_000);
    LongMap copy = open(builder.expectedSize(50_000));
    source.forEach(
        (key, value) -> {
          copy.put(key, value);
          if (key % 1000 == 0) {
            assertThat(copy.stats().longestChain()).isLessThan(20_000);
          }
        });
    assertThat(copy.stats().floods()).isEqualTo(ignoresSeed ? 2 : 1);
    assertHoldsExactly(copy, 0, 400_000);
  }

  /**
   * The budget has room for two tables, so the rehash for the second flood needs the first table's
   * memory.
   */
  @ParameterizedTest
  @EnumSource
  void writersAloneSoonReplaceAHashThatFloodsTheTable(Via via) {
    LongMap map = open(builder.maxBytes(32 * MIB).expectedSize(400_000).hash((_, _) -> 0));
    fill(via.of(map), 0, 10_000);
    assertThat(map.stats().floods()).isEqualTo(2);
    assertThat(map.stats().hashName()).isEqualTo("SIPHASH");
    assertHoldsExactly(map, 0, 10_000);
  }

  @Test
  void aPlanThatWaitsForTheTableToFillDoesNotHoldUpTheAnswerToAFlood() {
    LongMap map =
        open(
            builder
                .expectedSize(100_000)
                .hash((key, seed) -> key < 0 ? 0 : LongHash.FAST.hash(key, seed)));
    long size = map.stats().buckets() / 2;
    fill(map, 0, size);
    assertThat(map.stats().isRebuilding()).isTrue();
    fill(map, -10_000, 0);
    assertThat(map.stats().hashName()).isEqualTo("SIPHASH");
    assertHoldsExactly(map, -10_000, size);
  }

  @Test
  void aHashThatRefusesTheSuspectFailsNoPutOfAnotherKey() {
    AtomicBoolean refusing = new AtomicBoolean();
    AtomicLong refusals = new AtomicLong();
    LongHash hash =
        (key, seed) -> {
          if (key < 0 && refusing.get()) {
            throw new AssertionError("refusal " + refusals.incrementAndGet());
          }
          return key < 0 ? 0 : LongHash.FAST.hash(key, seed);
        };
    LongMap map = open(builder.expectedSize(20_000).hash(hash));
    fill(map, -100, 0);
    refusing.set(true);
    fill(map, 0, 2000);
    assertThat(refusals).hasPositiveValue();
    refusing.set(false);
    assertHoldsExactly(map, -100, 2000);
  }

  @ParameterizedTest
  @EnumSource
  void removalsAloneShrinkTheTableAndFreeTheOldOnes(Via via) {
    LongMap map = open(builder);
    LongOperations writer = via.of(map);
    fill(writer, 0, 500_000);
    long full = map.stats().committedBytes();
    drain(writer, 100, 500_000);
    assertThat(map.stats().committedBytes()).isLessThan(full / 50);
    assertHoldsExactly(map, 0, 100);
  }

  @Test
  void aShrinkToTheFloorLeavesNoOldTableBehind() {
    LongMap map = open(builder.expectedSize(100_000));
    long floor = map.stats().committedBytes();
    fill(map, 0, 400_000);
    map.clear();
    assertThat(map.stats().committedBytes()).isEqualTo(floor);
  }

  @Test
  void missesInALongRunOfKeysThatDoNotCollideAreAFlood() {
    LongMap map = open(builder.seed(7).expectedSize(1000));
    for (long home = 0; home < 300; home++) {
      map.put(keyAt(map, home, 1), 1);
    }
    runUntilIdle(maintenance);
    assertThat(map.stats().floods()).isZero();

    assertThat(map.containsKey(keyAt(map, 0, 1L << 40))).isFalse();
    runUntilIdle(maintenance);
    assertThat(map.stats().floods()).isOne();
    assertThat(map.stats().longestChain()).isLessThan(100);
  }

  @Test
  void aKeyWhoseHashFailedAsItMovedIsFoundInEveryLaterTable() {
    AtomicLong rejected = new AtomicLong();
    LongMap map = open(builder.hash((key, seed) -> seed / (key - rejected.get()) ^ key));
    fill(map, 1, 100);
    rejected.set(13);
    fill(map, 100, 5000);
    assertHoldsExactly(map, 1, 5000);
    rejected.set(0);
    fill(map, 5000, 20_000);
    assertHoldsExactly(map, 1, 20_000);
    assertThat(contents(map)).hasSize(19_999);
  }

  private static void removeAbsentKeys(LongMap map) {
    for (long key = -100_000; key < 0; key++) {
      map.remove(key);
    }
  }

  /** The first key from {@code from} on whose search begins at {@code home}. */
  private static long keyAt(LongMap map, long home, long from) {
    long seed = FlatInsider.seed(map.engine);
    int shift = Long.numberOfLeadingZeros(map.stats().buckets()) + 1;
    return LongStream.iterate(from, key -> key + 1)
        .filter(key -> LongHash.FAST.hash(key, seed) >>> shift == home)
        .findFirst()
        .orElseThrow();
  }
}
