package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES)
class FloodTest extends MapFixture {
  private static final long LEAKED_SEED = 7;

  private final Maintenance maintenance = new Maintenance();
  private final LongMap.Builder builder =
      LongMap.builder().seed(LEAKED_SEED).expectedSize(1000).maintenance(maintenance);

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void keysChosenForALeakedSeedAreScatteredByANewOne(boolean rising) {
    assumeThatTheHashCanChange();
    LongMap map = open(builder);
    long[] colliding =
        LongStream.iterate(rising ? 1 : -1, key -> rising ? key + 1 : key - 1)
            .filter(key -> LongHash.FAST.hash(key, LEAKED_SEED) >>> 52 == 0)
            .limit(300)
            .toArray();
    Arrays.stream(colliding).forEach(key -> map.put(key, 1));
    assertThat(map.stats().longestChain()).isEqualTo(300);

    runUntilIdle(maintenance);
    MapStats stats = map.stats();
    assertThat(stats.floods()).isOne();
    assertThat(stats.hashName()).isEqualTo("FAST");
    assertThat(stats.longestChain()).isLessThan(12);
    assertThat(map.getAll(colliding, new long[300])).isEqualTo(300);
  }

  @Test
  void aHashThatIgnoresItsSeedIsReplacedBySipHash() {
    assumeThatTheHashCanChange();
    LongMap map = open(builder.hash((_, _) -> 0));
    fill(map, 0, 200);
    runUntilIdle(maintenance);
    fill(map, 200, 400);
    eventually(
        () -> {
          runUntilIdle(maintenance);
          assertThat(map.stats().hashName()).isEqualTo("SIPHASH");
        });
    assertThat(map.stats().floods()).isEqualTo(2);
    assertThat(map.stats().longestChain()).isLessThan(12);
    assertHoldsExactly(map, 0, 400);
  }

  @Test
  void aFloodInALargeTableShowsInTheStatistics() {
    LongMap map = open(builder.expectedSize(1_000_000).hash((_, _) -> 1));
    fill(map, 1, 201);
    assertThat(map.stats().longestChain()).isEqualTo(200);
  }

  @Test
  void regularKeysAreNoFlood() {
    LongMap map = open(builder);
    for (long key = 0; key < 100_000; key++) {
      map.put(key << 32, 1);
      maintenance.doWork();
    }
    assertThat(map.stats().floods()).isZero();
  }
}
