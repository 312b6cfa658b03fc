package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Actor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource(Variant.ENGINES)
class SizingTest extends MapFixture {
  private static final int WRITERS = Math.max(2, Runtime.getRuntime().availableProcessors());
  private static final long ENTRIES = 400_000;

  @Test
  void growthKeepsUpWithWritersOnEveryCore() {
    LongMap map = open();
    long share = ENTRIES / WRITERS;
    Actor.inParallel(WRITERS, id -> fill(map, id * share, (id + 1) * share));
    // A descheduled thread delays the rebuild that it is helping with, so check the load only at
    // the end.
    assertHoldsExactly(map, 0, share * WRITERS);
    eventually(() -> assertThat(map.stats().buckets()).isBetween(ENTRIES, 4 * ENTRIES));
    assertThat(map.stats().floods()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void withNoMaintenanceTheWritersKeepTheLoadLow(Via via) {
    LongMap map = open(LongMap.builder().maintenance(new Maintenance()));
    LongOperations writer = via.of(map);
    for (long size = 0; size < ENTRIES; size += 10_000) {
      fill(writer, size, size + 10_000);
      MapStats stats = map.stats();
      assertThat(stats.size()).isLessThan(2 * stats.buckets());
    }
    assertHoldsExactly(map, 0, ENTRIES);
  }

  @Test
  void aPresizedMapDoesNotGrow() {
    Maintenance maintenance = new Maintenance();
    LongMap map = open(LongMap.builder().expectedSize(50_000).maintenance(maintenance));
    fill(map, 0, 50_000);
    runUntilIdle(maintenance);
    assertThat(map.stats().rebuilds()).isZero();
  }

  @Test
  void aDrainedMapShrinksToWhatItWasAtFirst() {
    LongMap map = open();
    MapStats first = map.stats();
    fill(map, 0, 100_000);
    drain(map, 0, 100_000);
    eventually(() -> assertThat(map.stats().buckets()).isEqualTo(first.buckets()));
    eventually(
        () -> assertThat(map.stats().committedBytes()).isLessThan(2 * first.committedBytes()));
  }

  @Test
  void theExpectedSizeIsTheFloorUntilARebuildChangesIt() {
    LongMap map = open(LongMap.builder().expectedSize(10_000));
    long floor = map.stats().buckets();
    assertShrinksBackTo(map, floor);

    map.rebuild(1000, LongHash.FAST, 1);
    long lowerFloor = map.stats().buckets();
    assertThat(lowerFloor).isBetween(1000L, floor / 4);
    assertShrinksBackTo(map, lowerFloor);
  }

  private static void assertShrinksBackTo(LongMap map, long floor) {
    fill(map, 0, 100_000);
    eventually(() -> assertThat(map.stats().buckets()).isGreaterThan(floor));
    map.clear();
    eventually(() -> assertThat(map.stats().buckets()).isLessThanOrEqualTo(floor));
    map.rebuild();
    assertThat(map.stats().buckets()).isEqualTo(floor);
  }

  @Test
  void aSizeThatWaversAtAThresholdDoesNotMakeTheTableSwing() {
    Maintenance maintenance = new Maintenance();
    LongMap map = open(LongMap.builder().maintenance(maintenance));
    long size = 0;
    while (map.stats().rebuilds() < 3) {
      fill(map, size, size + 100);
      size += 100;
      runUntilIdle(maintenance);
    }
    for (int round = 0; round < 20; round++) {
      drain(map, size - 200, size);
      runUntilIdle(maintenance);
      fill(map, size - 200, size);
      runUntilIdle(maintenance);
    }
    assertThat(map.stats().rebuilds()).isEqualTo(3);
  }
}
