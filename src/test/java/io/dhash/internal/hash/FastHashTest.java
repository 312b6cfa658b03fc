package io.dhash.internal.hash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongHash;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FastHashTest {
  private static final int BITS = 14;
  private static final int KEYS = 1 << BITS;
  private static final int SEEDS = 300;

  /**
   * At a load of 1, a random function makes a hit visit 1.5 nodes on average, and makes a chain of
   * more than 12 in about one of a million such tables.
   */
  @ParameterizedTest
  @ValueSource(longs = {1, -1, 1000, 1L << 16, 1L << 32, (1L << 32) + 1, 1L << 48})
  void regularKeysSpreadAboutAsWellAsRandomOnes(long stride) {
    for (long seed : new SplittableRandom(stride).longs(SEEDS).toArray()) {
      int[] chains = new int[KEYS];
      long visits = 0;
      for (long i = 0; i < KEYS; i++) {
        visits += ++chains[(int) (LongHash.FAST.hash(i * stride, seed) >>> -BITS)];
      }
      assertThat((double) visits / KEYS).as("mean visits, seed %d", seed).isLessThan(1.75);
      assertThat(Arrays.stream(chains).max().orElseThrow())
          .as("longest chain, seed %d", seed)
          .isLessThanOrEqualTo(12);
    }
  }

  @Test
  void keysThatCollideUnderOneSeedDoNotUnderOthers() {
    long[] colliding =
        LongStream.iterate(0, key -> key + 1)
            .filter(key -> LongHash.FAST.hash(key, 0) >>> -BITS == 0)
            .limit(200)
            .toArray();
    for (long seed : new SplittableRandom(1).longs(SEEDS).toArray()) {
      LongStream buckets = Arrays.stream(colliding).map(k -> LongHash.FAST.hash(k, seed) >>> -BITS);
      assertThat(buckets.distinct().count()).as("seed %d", seed).isGreaterThan(180);
    }
  }

  @Test
  void theFastPathOfTheTablesHasTheSameTopBits() {
    for (long key : new SplittableRandom(2).longs(1000).toArray()) {
      long topBits = FastHash.topBits(key, 7);
      assertThat(topBits >>> 32).isEqualTo(LongHash.FAST.hash(key, 7) >>> 32);
    }
  }
}
