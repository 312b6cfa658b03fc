package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Actor;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES_AND_FALLBACK)
class RebuildTest extends MapFixture {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 64})
  void changesTheSizeAndTheHashAndKeepsEveryEntry(int threads) {
    assumeThatTheHashCanChange();
    LongMap map = open();
    fill(map, 0, 5000);
    LongHash identity = (key, _) -> key;
    Map.of("JENKINS", LongHash.JENKINS, "SIPHASH", LongHash.SIPHASH, "custom", identity)
        .forEach(
            (name, hash) -> {
              map.rebuild(50_000, hash, threads);
              MapStats stats = map.stats();
              assertThat(stats.hashName()).isEqualTo(name);
              assertThat(stats.buckets()).isGreaterThanOrEqualTo(50_000);
              assertThat(stats.isRebuilding()).isFalse();
              assertThat(stats.longestChain()).isBetween(1, 12);
              assertHoldsExactly(map, 0, 5000);
            });
  }

  @Test
  void startsWithTheGivenSeedAndTakesAFreshOneEachTime() {
    assumeThatTheHashCanChange();
    Set<Long> seeds = ConcurrentHashMap.newKeySet();
    LongHash recording =
        (key, seed) -> {
          seeds.add(seed);
          return key;
        };
    LongMap map = open(LongMap.builder().seed(42).hash(recording));
    map.put(1, 1);
    assertThat(seeds).containsExactly(42L);
    map.rebuild();
    map.rebuild();
    assertThat(seeds).hasSize(3);
    assertThat(map.stats().rebuilds()).isEqualTo(2);

    LongMap.Builder unseeded = LongMap.builder().hash(recording);
    open(unseeded).put(1, 1);
    open(unseeded).put(1, 1);
    assertThat(seeds).hasSize(5);
  }

  @Test
  void theTableAlwaysFitsThePresentEntries() {
    LongMap map = open();
    fill(map, 0, 20_000);
    map.rebuild(0, LongHash.FAST, 1);
    assertThat(map.stats().buckets()).isGreaterThanOrEqualTo(20_000);
  }

  @Test
  void doesNotWaitForTheCallersOwnHandle() {
    LongMap map = open();
    LongMap.Handle handle = map.handle();
    for (long key = 0; key < 100; key++) {
      handle.put(key, valueOf(key));
      map.rebuild();
    }
    assertHoldsExactly(map, 0, 100);
  }

  @Test
  void callersTakeTurns() {
    LongMap map = open(LongMap.builder().expectedSize(2000));
    fill(map, 0, 2000);
    Actor.inParallel(4, _ -> IntStream.range(0, 25).forEach(_ -> map.rebuild()));
    assertThat(map.stats().rebuilds()).isEqualTo(100);
    assertHoldsExactly(map, 0, 2000);
  }

  @Test
  void finishesDespiteAnInterruptAndKeepsIt() {
    LongMap map = open();
    fill(map, 0, 5000);
    Thread.currentThread().interrupt();
    LongHash hash = variant.newHash(LongHash.JENKINS);
    map.rebuild(50_000, hash, 4);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(map.stats().hashName()).isEqualTo(hash.toString());
    assertThat(map.stats().buckets()).isGreaterThan(50_000);
  }
}
