package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import io.dhash.internal.flat.FlatInsider;
import io.dhash.testing.Actor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES)
class PutAllTest extends MapFixture {
  /** This key is in the middle of the second batch of 64. */
  private static final long ODD_ONE = 100;

  private static long[] range(long from, long to) {
    return LongStream.range(from, to).toArray();
  }

  private static long[] valuesOf(long[] keys) {
    return Arrays.stream(keys).map(MapFixture::valueOf).toArray();
  }

  private static int putRange(LongOperations map, long from, long to) {
    long[] keys = range(from, to);
    return map.putAll(keys, valuesOf(keys));
  }

  /** A hash that runs {@code action} before it answers for {@link #ODD_ONE}. */
  private static LongHash hashThatRuns(Runnable action) {
    return (key, seed) -> {
      if (key == ODD_ONE) {
        action.run();
      }
      return LongHash.FAST.hash(key, seed);
    };
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 63, 64, 65, 128, 129, 5000})
  void putsEveryKeyAndCountsTheNewOnes(int length) {
    for (Via via : Via.values()) {
      LongMap map = open();
      LongStream.range(0, length / 3).forEach(key -> map.put(key, -1));
      long[] keys = range(0, length);
      long[] values = valuesOf(keys);
      assertThat(via.of(map).putAll(keys, values)).isEqualTo(length - length / 3);
      assertHoldsExactly(map, 0, length);
      assertThat(via.of(map).putAll(keys, values)).isZero();
      assertThat(keys).isEqualTo(range(0, length));
      assertThat(values).isEqualTo(valuesOf(keys));
    }
  }

  @Test
  void theLastValueOfARepeatedKeyStays() {
    LongMap map = open();
    long[] keys = LongStream.range(0, 200).map(index -> index % 3).toArray();
    assertThat(map.putAll(keys, range(0, 200))).isEqualTo(3);
    assertThat(contents(map)).containsOnly(entry(0L, 198L), entry(1L, 199L), entry(2L, 197L));
  }

  @Test
  void valuesBeyondTheKeysAreIgnored() {
    LongMap map = open();
    assertThat(map.putAll(new long[] {1}, new long[] {10, MISSING, 30})).isOne();
    assertThat(map.putAll(new long[0], new long[] {MISSING})).isZero();
    assertThat(contents(map)).containsOnly(entry(1L, 10L));
  }

  @Test
  void oneArrayMayBeBothArguments() {
    LongMap map = open();
    long[] both = range(0, 200);
    assertThat(map.putAll(both, both)).isEqualTo(200);
    assertThat(both).isEqualTo(range(0, 200));
    assertThat(Arrays.stream(both).map(map::get).toArray()).isEqualTo(both);
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, 0, -1})
  void specialKeysAndValuesAreLikeAnyOther(long missing) {
    LongMap map = open(LongMap.builder().missingValue(missing));
    long[] keys = {0, -1, 1, Long.MIN_VALUE, Long.MIN_VALUE + 1, Long.MAX_VALUE};
    LongStream awkward =
        variant.engine() == Engine.FLAT
            ? Arrays.stream(FlatInsider.awkwardValues(map.engine))
            : LongStream.empty();
    assertThat(map.putAll(keys, range(1, 1 + keys.length))).isEqualTo(keys.length);
    for (long value : LongStream.concat(Arrays.stream(keys), awkward).toArray()) {
      if (value != missing) {
        long[] values = new long[keys.length];
        Arrays.fill(values, value);
        assertThat(map.putAll(keys, values)).isZero();
        assertThat(Arrays.stream(keys).map(map::get).toArray()).isEqualTo(values);
      }
    }
    assertThat(map.size()).isEqualTo(keys.length);
  }

  @ParameterizedTest
  @EnumSource
  void badArgumentsChangeNothing(Via via) {
    LongMap owner = open(LongMap.builder().missingValue(-7));
    LongOperations map = via.of(owner);
    fill(map, 0, 10);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> map.putAll(null, new long[1]))
        .withMessageContainingAll("keys", "null");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> map.putAll(new long[1], null))
        .withMessageContainingAll("values", "null");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> map.putAll(new long[3], new long[2]))
        .withMessageContainingAll("values.length", "from 3");
    for (int index : new int[] {0, 63, 64, 199}) {
      long[] values = new long[200];
      values[index] = -7;
      assertThatIllegalArgumentException()
          .isThrownBy(() -> map.putAll(range(0, 200), values))
          .withMessageContainingAll("-7", "missingValue");
    }
    assertHoldsExactly(owner, 0, 10);
  }

  @ParameterizedTest
  @EnumSource
  void aFullMapKeepsTheKeysBeforeTheOneThatItRefuses(Via via) {
    LongMap owner = open(LongMap.builder().maxBytes(MIB / 2));
    LongOperations map = via.of(owner);
    long last = 50_000;
    map.put(last, -1);
    assertThatExceptionOfType(MapFullException.class)
        .isThrownBy(() -> putRange(map, 0, last + 1))
        .withMessageContaining("maxBytes is " + MIB / 2);
    assertThat(map.get(last)).as("a present key after the refused one").isEqualTo(-1);
    long fitted = owner.size() - 1;
    assertThat(fitted).isGreaterThan(MIB / 2 / 64);
    assertThat(putRange(map, 0, fitted)).as("overwrites need no memory").isZero();
    map.remove(last);
    assertHoldsExactly(owner, 0, fitted);
  }

  @Test
  void itTakesTheMemoryThatRemovalsHaveFreed() {
    LongMap map = open(LongMap.builder().maxBytes(MIB / 2).maintenance(new Maintenance()));
    for (long from = 0; from < 80_000; from += 8000) {
      assertThat(putRange(map, from, from + 8000)).isEqualTo(8000);
      assertHoldsExactly(map, from, from + 8000);
      drain(map, from, from + 8000);
    }
  }

  @Test
  void aForeignOrClosedHandleRefusesEvenAnEmptyBatch() {
    LongMap map = open();
    LongMap.Handle foreign = map.handle();
    Actor.inParallel(1, _ -> putRange(foreign, 0, 10));
    LongMap.Handle closed = map.handle();
    closed.close();
    for (int length : new int[] {0, 100}) {
      assertThatIllegalStateException()
          .isThrownBy(() -> putRange(foreign, 0, length))
          .withMessageContaining("serves one thread");
      assertThatIllegalStateException()
          .isThrownBy(() -> putRange(closed, 0, length))
          .withMessage("the handle is closed");
    }
    assertHoldsExactly(map, 0, 10);
  }

  @ParameterizedTest
  @EnumSource
  void aHashThatThrowsEndsTheBatchAtItsKeyAndHoldsNothing(Via via) {
    LongMap map =
        open(
            LongMap.builder()
                .hash(
                    hashThatRuns(
                        () -> {
                          throw new ArithmeticException("bad key");
                        })));
    assertThatThrownBy(() -> putRange(via.of(map), 0, 200)).hasMessage("bad key");
    // These would wait for ever if the failed call were still holding up reclamation.
    LongStream.range(0, 10).forEach(_ -> map.rebuild());
    assertHoldsExactly(map, 0, ODD_ONE);
  }

  @ParameterizedTest
  @EnumSource
  void aHashMayCallTheMapAndSeesTheKeysBeforeItsOwn(Via via) {
    LongOperations[] self = new LongOperations[1];
    AtomicInteger calls = new AtomicInteger();
    Runnable nested =
        () -> {
          if (calls.getAndIncrement() == 0) {
            assertThat(self[0].getAll(range(0, ODD_ONE), new long[(int) ODD_ONE]))
                .isEqualTo(ODD_ONE);
            assertThat(self[0].containsKey(ODD_ONE + 1)).isFalse();
            assertThat(putRange(self[0], 200, 3000)).isEqualTo(2800);
          }
        };
    LongMap map = open(LongMap.builder().hash(hashThatRuns(nested)).maintenance(new Maintenance()));
    self[0] = via.of(map);
    assertThat(putRange(self[0], 0, 200)).isEqualTo(200);
    assertHoldsExactly(map, 0, 3000);
  }

  @ParameterizedTest
  @EnumSource
  void aCloseInTheMiddleEndsIt(Via via) {
    LongMap[] map = new LongMap[1];
    map[0] = open(LongMap.builder().hash(hashThatRuns(() -> map[0].close())));
    assertThatIllegalStateException()
        .isThrownBy(() -> putRange(via.of(map[0]), 0, 200))
        .withMessage("the map is closed");
  }

  @Test
  void theMissingValueIsNotStoredEvenIfTheArrayChangesMeanwhile() {
    long[] keys = range(0, 200);
    long[] values = valuesOf(keys);
    LongMap map = open(LongMap.builder().hash(hashThatRuns(() -> values[110] = MISSING)));
    assertThatIllegalArgumentException().isThrownBy(() -> map.putAll(keys, values));
    assertHoldsExactly(map, 0, 110);
  }

  @ParameterizedTest
  @EnumSource
  void aFunctionThatAlwaysPutsItsOwnKeyIsRefused(Via via) {
    LongOperations map = via.of(open());
    map.put(1, 10);
    assertThatIllegalStateException()
        .isThrownBy(
            () -> map.compute(1, (key, old) -> map.putAll(range(0, key + 2), range(old, old + 3))))
        .withMessageContaining("recursive");
  }

  @ParameterizedTest
  @EnumSource
  void itAllocatesNothing(Via via) {
    LongOperations map = via.of(open());
    long[] keys = range(0, 200);
    Runnable round =
        () -> {
          for (int i = 0; i < 20; i++) {
            drain(map, 0, 100);
            map.putAll(keys, keys);
          }
        };
    // The first round links call sites, and another may add a slab or a table.
    LongStream rounds = LongStream.generate(() -> HeapAllocationTest.allocatedBy(round));
    assertThat(rounds.limit(50).filter(bytes -> bytes == 0).findFirst()).isPresent();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void randomBatchesAgreeWithAModel(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    LongMap map = open(LongMap.builder().seed(seed));
    LongOperations[] ways = {map, map.handle()};
    Map<Long, Long> model = new HashMap<>();
    for (int step = 0; step < 150; step++) {
      int spread = 1 << random.nextInt(13);
      long[] keys = random.longs(random.nextInt(300), -spread, spread).toArray();
      long[] values = random.longs(keys.length + random.nextInt(3)).toArray();
      int before = model.size();
      for (int i = 0; i < keys.length; i++) {
        model.put(keys[i], values[i]);
      }
      assertThat(ways[random.nextInt(2)].putAll(keys, values)).isEqualTo(model.size() - before);
      for (long key : random.longs(100, -spread, spread).toArray()) {
        Long expected = model.remove(key);
        assertThat(map.remove(key)).isEqualTo(expected == null ? MISSING : expected);
      }
      if (random.nextInt(20) == 0) {
        map.rebuild();
      }
    }
    assertThat(contents(map)).isEqualTo(model);
  }

  /** A reader that goes backwards must never find an earlier key behind a later one. */
  @ParameterizedTest
  @EnumSource
  void duringRebuildsNoPutIsLostAndOthersSeeThemInOrder(Via via) {
    LongMap map = open();
    long[] keys = range(0, 150);
    long[] passing = range(150, 300);
    try (Actor other = new Actor("rebuilder and reader")) {
      CompletableFuture<?> rebuilding =
          other.start(
              () -> {
                for (int rebuild = 0; rebuild < 50; rebuild++) {
                  map.rebuild();
                  long[] seen = LongStream.range(0, 150).map(i -> map.get(149 - i)).toArray();
                  assertThat(seen).isSorted();
                }
              });
      LongOperations writer = via.of(map);
      long[] values = new long[keys.length];
      long[] found = new long[keys.length];
      for (long round = 1; !rebuilding.isDone(); round++) {
        Arrays.fill(values, round);
        assertThat(writer.putAll(keys, values)).isEqualTo(round == 1 ? keys.length : 0);
        assertThat(writer.putAll(passing, values)).isEqualTo(passing.length);
        writer.getAll(keys, found);
        assertThat(found).isEqualTo(values);
        assertThat(Arrays.stream(passing).map(writer::remove).toArray()).isEqualTo(values);
      }
      Actor.finish(rebuilding);
    }
  }

  @Test
  void ofThreadsThatPutTheSameKeysOnlyOneAddsEach() {
    LongMap map = open();
    AtomicInteger added = new AtomicInteger();
    Actor.inParallel(3, _ -> added.addAndGet(putRange(map, 0, 20_000)));
    assertThat(added).hasValue(20_000);
    assertHoldsExactly(map, 0, 20_000);
  }
}
