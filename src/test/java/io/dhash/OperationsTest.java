package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.dhash.internal.engine.FastPath;
import io.dhash.testing.Actor;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES_AND_FALLBACK)
class OperationsTest extends MapFixture {
  @ParameterizedTest
  @EnumSource
  void putReturnsTheValueBefore(Via via) {
    LongOperations map = via.of(open());
    assertThat(map.get(1)).isEqualTo(MISSING);
    assertThat(map.containsKey(1)).isFalse();
    assertThat(map.put(1, 10)).isEqualTo(MISSING);
    assertThat(map.put(1, 11)).isEqualTo(10);
    assertThat(map.get(1)).isEqualTo(11);
    assertThat(map.containsKey(1)).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void putIfAbsentKeepsThePresentValue(Via via) {
    LongOperations map = via.of(open());
    assertThat(map.putIfAbsent(1, 10)).isEqualTo(MISSING);
    assertThat(map.putIfAbsent(1, 11)).isEqualTo(10);
    assertThat(map.get(1)).isEqualTo(10);
  }

  @ParameterizedTest
  @EnumSource
  void replaceNeverAdds(Via via) {
    LongOperations map = via.of(open());
    assertThat(map.replace(1, 10)).isEqualTo(MISSING);
    assertThat(map.replace(1, 10, 11)).isFalse();
    assertThat(map.containsKey(1)).isFalse();
    map.put(1, 10);
    assertThat(map.replace(1, 11)).isEqualTo(10);
    assertThat(map.replace(1, 10, 12)).isFalse();
    assertThat(map.replace(1, 11, 13)).isTrue();
    assertThat(map.get(1)).isEqualTo(13);
  }

  @ParameterizedTest
  @EnumSource
  void removeReturnsTheValueOnce(Via via) {
    LongOperations map = via.of(open());
    map.put(1, 10);
    assertThat(map.remove(1)).isEqualTo(10);
    assertThat(map.remove(1)).isEqualTo(MISSING);
    assertThat(map.putIfAbsent(1, 11)).isEqualTo(MISSING);
    assertThat(map.remove(1, 10)).isFalse();
    assertThat(map.remove(1, 11)).isTrue();
    assertThat(map.containsKey(1)).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void theMissingValueIsNoWildcardAndMatchesNoAbsentKey(Via via) {
    LongMap owner = open();
    LongOperations map = via.of(owner);
    map.put(1, 10);
    for (long key : new long[] {1, 2}) {
      assertThat(map.replace(key, MISSING, 11)).isFalse();
      assertThat(map.remove(key, MISSING)).isFalse();
    }
    assertThat(contents(owner)).containsOnly(entry(1L, 10L));
  }

  @ParameterizedTest
  @EnumSource
  void addAndGetStartsAtZeroAndWraps(Via via) {
    LongOperations map = via.of(open());
    assertThat(map.addAndGet(1, 5)).isEqualTo(5);
    assertThat(map.addAndGet(1, -5)).isZero();
    assertThat(map.containsKey(1)).isTrue();
    map.put(1, Long.MAX_VALUE);
    assertThat(map.addAndGet(1, 2)).isEqualTo(Long.MIN_VALUE + 1);
  }

  @ParameterizedTest
  @EnumSource
  void computeIfAbsentAsksOnlyAboutAbsentKeys(Via via) {
    LongOperations map = via.of(open());
    assertThat(map.computeIfAbsent(4, _ -> MISSING)).isEqualTo(MISSING);
    assertThat(map.containsKey(4)).isFalse();
    assertThat(map.computeIfAbsent(4, key -> key * 10)).isEqualTo(40);
    assertThat(map.computeIfAbsent(4, key -> map.put(key, 0))).isEqualTo(40);
    assertThat(map.get(4)).isEqualTo(40);
  }

  @ParameterizedTest
  @EnumSource
  void computeAddsChangesAndRemoves(Via via) {
    LongOperations map = via.of(open());
    assertThat(map.compute(4, (_, value) -> value)).isEqualTo(MISSING);
    assertThat(map.compute(4, (key, value) -> value == MISSING ? key : 0)).isEqualTo(4);
    assertThat(map.compute(4, (key, value) -> key * 10 + value)).isEqualTo(44);
    assertThat(map.get(4)).isEqualTo(44);
    assertThat(map.compute(4, (_, _) -> MISSING)).isEqualTo(MISSING);
    assertThat(map.containsKey(4)).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void mergeAddsCombinesAndRemoves(Via via) {
    LongOperations map = via.of(open());
    assertThat(map.merge(1, 10, (_, _) -> 0)).isEqualTo(10);
    assertThat(map.merge(1, 3, (present, given) -> present - given)).isEqualTo(7);
    assertThat(map.get(1)).isEqualTo(7);
    assertThat(map.merge(1, 3, (_, _) -> MISSING)).isEqualTo(MISSING);
    assertThat(map.containsKey(1)).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void anotherMissingValueFreesTheDefaultOne(Via via) {
    LongOperations map = via.of(open(LongMap.builder().missingValue(0)));
    assertThat(map.missingValue()).isZero();
    assertThat(map.put(0, Long.MIN_VALUE)).isZero();
    assertThat(map.get(0)).isEqualTo(Long.MIN_VALUE);
    assertThat(map.get(1)).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void theValueThatTheFastPathReservesIsLikeAnyOther(Via via) {
    LongOperations storing = via.of(open());
    storing.put(1, FastPath.FALLBACK);
    assertThat(storing.get(1)).isEqualTo(FastPath.FALLBACK);

    LongOperations lacking = via.of(open(LongMap.builder().missingValue(FastPath.FALLBACK)));
    lacking.put(1, 10);
    assertThat(lacking.containsKey(2)).isFalse();
    assertThat(lacking.get(1)).isEqualTo(10);
  }

  @ParameterizedTest
  @EnumSource
  void getAllAnswersBatchesOfAnyLength(Via via) {
    LongOperations map = via.of(open());
    fill(map, 0, 500);
    for (int length : new int[] {0, 1, 63, 64, 65, 128, 1000}) {
      long[] keys = new SplittableRandom(length).longs(length, 0, 1000).toArray();
      long[] expected = Arrays.stream(keys).map(k -> k < 500 ? valueOf(k) : MISSING).toArray();
      long[] values = new long[length];
      assertThat(map.getAll(keys, values))
          .isEqualTo(Arrays.stream(keys).filter(key -> key < 500).count());
      assertThat(values).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @EnumSource
  void getAllLeavesTheRestOfALongerArrayAndCanWriteOverItsKeys(Via via) {
    LongOperations map = via.of(open());
    fill(map, 0, 200);
    long[] longer = {-1, -1};
    map.getAll(new long[] {7}, longer);
    assertThat(longer).containsExactly(valueOf(7), -1);

    long[] both = LongStream.range(0, 200).toArray();
    map.getAll(both, both);
    assertThat(both).isEqualTo(LongStream.range(0, 200).map(MapFixture::valueOf).toArray());
  }

  @Test
  void sizeCountsEveryThreadsChanges() {
    LongMap map = open();
    assertThat(map.isEmpty()).isTrue();
    Actor.inParallel(3, id -> fill(map, id * 1000L, id * 1000L + 1000));
    drain(map.handle(), 0, 7);
    assertHoldsExactly(map, 7, 3000);
    assertThat(map.stats().size()).isEqualTo(2993);
    assertThat(map.isEmpty()).isFalse();
  }

  @Test
  void clearLeavesAnEmptyMapThatStillWorks() {
    LongMap map = open();
    fill(map, 0, 10_000);
    map.clear();
    assertThat(contents(map)).isEmpty();
    fill(map, 5, 10);
    assertHoldsExactly(map, 5, 10);
  }
}
