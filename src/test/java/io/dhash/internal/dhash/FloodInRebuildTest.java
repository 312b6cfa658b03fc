package io.dhash.internal.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.LongHash;
import io.dhash.LongMap;
import io.dhash.Maintenance;
import java.util.Comparator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class FloodInRebuildTest {
  private static final long LEAKED_SEED = 7;

  /**
   * Each key goes to the front of its list, so no insert walks a long chain. Only sampling can
   * notice the flood.
   */
  @Test
  void aFloodOfALaneThatHasMovedIsAnswered() {
    Maintenance maintenance = new Maintenance();
    try (LongMap map =
        LongMap.builder().seed(LEAKED_SEED).expectedSize(40_000).maintenance(maintenance).build()) {
      LongStream.range(-50_000, 0).forEach(key -> map.put(key, 1));
      for (int step = 0; step < 10; step++) {
        maintenance.doWork();
      }
      LongStream.iterate(0, key -> key + 1)
          .filter(key -> LongHash.FAST.hash(key, LEAKED_SEED) >>> 47 == 0)
          .limit(200)
          .boxed()
          .sorted(Comparator.comparingLong(Links::tagOf).thenComparingLong(key -> key).reversed())
          .forEach(key -> map.put(key, 1));
      assertThat(map.stats().isRebuilding()).isTrue();

      eventually(
          () -> {
            maintenance.doWork();
            assertThat(map.stats().floods()).isOne();
          });
    }
  }
}
