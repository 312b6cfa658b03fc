package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Edge cases in the resizing of the DHASH table, with maintenance under the test's control. */
class DhashSizingTest {
  private final Maintenance maintenance = new Maintenance();

  @Test
  void oldTablesOfOtherSizesDoNotUseUpTheAddressSpace() {
    try (LongMap map = LongMap.builder().maxBytes(64 << 20).maintenance(maintenance).build()) {
      for (long size = 190_000; size < 1_000_000; size *= 2) {
        for (int i = 0; i < 5; i++) {
          map.rebuild(size, LongHash.FAST, 1);
        }
      }
      MapFixture.fill(map, 0, 1000);
      map.rebuild(1_500_000, LongHash.FAST, 1);
      assertThat(map.stats().buckets()).isEqualTo(1 << 21);
      MapFixture.assertHoldsExactly(map, 0, 1000);
    }
  }

  @Test
  void writersFinishAShrinkThatMaintenanceHasLeft() {
    try (LongMap map = LongMap.builder().maintenance(maintenance).build()) {
      MapFixture.fill(map, 0, 400_000);
      MapFixture.runUntilIdle(maintenance);
      long large = map.stats().buckets();
      map.clear();
      while (!map.stats().isRebuilding()) {
        maintenance.doWork();
      }
      maintenance.doWork();
      maintenance.doWork();

      MapFixture.fill(map, 0, 20_000);

      assertThat(map.stats().buckets()).isLessThan(large);
      assertThat(map.stats().longestChain()).isLessThan(24);
      MapFixture.assertHoldsExactly(map, 0, 20_000);
    }
  }
}
