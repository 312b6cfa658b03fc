package io.dhash.stress.faults;

import static io.dhash.stress.faults.Drills.MIB;
import static io.dhash.stress.faults.Drills.eventually;
import static io.dhash.stress.faults.Drills.inParallel;
import static io.dhash.stress.faults.Drills.sized;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.dhash.BytesMap;
import io.dhash.Codec;
import io.dhash.Maintenance;
import io.dhash.MapFullException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The faults that need values of many sizes, and so a {@link BytesMap}. */
@Timeout(value = 5, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ValueSizeFaultsTest {
  private static final int[] PHASES = {200, 4000, 500, 70_000, 1100, 17_000, 9000, 1 << 20, 300};

  private record Entry(long number, int length) {}

  /** Fragmentation: OHC 35. A tenth of the entries, at random, outlives each phase. */
  @Test
  void committedBytesStayWithinTwiceTheLiveBytesAsSizesShift() {
    long target = sized(16, 512) * MIB;
    SplittableRandom random = new SplittableRandom(1);
    List<Entry> entries = new ArrayList<>();
    long nextKey = 0;
    try (BytesMap map = BytesMap.builder().maxBytes(2 * target).build()) {
      for (int typical : PHASES) {
        entries.removeIf(entry -> random.nextInt(10) > 0 && map.remove(key(entry.number)));
        long live = entries.stream().mapToLong(Entry::length).sum();
        while (live < target) {
          Entry entry = new Entry(nextKey++, random.nextInt(typical * 3 / 4, typical * 5 / 4));
          map.put(key(entry.number), new byte[entry.length]);
          entries.add(entry);
          live += entry.length;
        }
        long limit = live * 7 / 4;
        eventually(
            () -> assertThat(map.stats().committedBytes()).as("at %d", typical).isLessThan(limit));
      }
      assertThat(entries).allMatch(entry -> map.get(key(entry.number)).length == entry.length);
    }
  }

  /**
   * Nobody runs the maintenance, so the table stays large and the writer must compact. A write that
   * fails halfway frees its pieces, and that must not pass for room.
   */
  @ParameterizedTest(name = "{0} bytes")
  @ValueSource(ints = {17_000, 70_000, 1 << 20})
  void largeValuesTakeTheRoomThatSmallOnesHaveLeft(int length) {
    try (BytesMap map =
        BytesMap.builder().maxBytes(64 * MIB).maintenance(new Maintenance()).build()) {
      int small = 160_000;
      for (int number = 0; number < small; number++) {
        map.put(key(number), new byte[250]);
      }
      for (int number = 0; number < small; number++) {
        assertThat(number % 20 == 0 || map.remove(key(number))).isTrue();
      }
      long large = 40 * MIB / length;
      for (int number = 0; number < large; number++) {
        map.put(key(small + number), new byte[length]);
      }
      assertThat(map.size()).isEqualTo(small / 20 + large);
    }
  }

  /** The entries lie in the order in which a compaction meets them, with gaps evenly between. */
  @ParameterizedTest(name = "{0} in 8 stay")
  @ValueSource(ints = {2, 4, 5})
  void oneCompactionFreesWhatRemovalsHaveLeftBetweenEntries(int staying) {
    try (BytesMap map =
        BytesMap.builder().maxBytes(64 * MIB).maintenance(new Maintenance()).build()) {
      int entries = 180_000;
      for (int number = 0; number < entries; number++) {
        map.put(key(number), new byte[250]);
      }
      for (int number = 0; number < entries; number++) {
        assertThat(number % 8 < staying || map.remove(key(number))).isTrue();
      }
      long unused = 64 * MIB - map.stats().committedBytes();
      long removed = 250L * entries * (8 - staying) / 8;
      map.put(key(-1), new byte[(int) (unused + removed * 3 / 4)]);
      assertThat(map.size()).isEqualTo(entries / 8 * staying + 1);
    }
  }

  /** Every slab has a gap or two, so that no class is wasteful and no slab is sparse. */
  @Test
  void aFullMapGivesAFewScatteredGapsToAnotherSize() {
    try (BytesMap map =
        BytesMap.builder().maxBytes(16 * MIB).maintenance(new Maintenance()).build()) {
      long fits = fillUp(map, () -> 900);
      for (long number = 0; number < fits; number += 20) {
        map.remove(key(number));
      }
      for (long number = 1; number < fits / 40; number++) {
        map.put(key(-number), new byte[1200]);
      }
      assertThat(map.size()).isGreaterThan(fits * 97 / 100);
    }
  }

  /** Capacity decays: Chronicle-Map 400. Each new value has a size of its own. */
  @Test
  void longChurnOfMixedSizesNearTheBudgetNeverFails() {
    SplittableRandom random = new SplittableRandom(1);
    try (BytesMap map = BytesMap.builder().maxBytes(32 * MIB).build()) {
      long fits = fillUp(map, () -> random.nextInt(1000));
      long[] keys = LongStream.range(0, fits * 95 / 100).toArray();
      LongStream.range(keys.length, fits).forEach(number -> map.remove(key(number)));
      for (int step = sized(500_000, 20_000_000); step > 0; step--) {
        int index = random.nextInt(keys.length);
        assertThat(map.remove(key(keys[index]))).isTrue();
        keys[index] += fits;
        map.put(key(keys[index]), new byte[random.nextInt(1000)]);
      }
      assertThat(map.size()).isEqualTo(keys.length);
    }
  }

  /** Compactions that race waste each other's cells, and leave a few records in every slab. */
  @Test
  void writersThatCompactTogetherFindRoom() {
    for (int round = sized(1, 20); round > 0; round--) {
      try (BytesMap map =
          BytesMap.builder().maxBytes(32 * MIB).maintenance(new Maintenance()).build()) {
        int entries = 170_000;
        SplittableRandom random = new SplittableRandom(round);
        for (int i = 0; i < 3 * entries; i++) {
          map.put(key(i < entries ? i : random.nextInt(entries)), new byte[100]);
        }
        for (int number = 0; number < entries; number += 2) {
          map.remove(key(number));
        }
        int each = 3000;
        inParallel(
            3,
            id -> {
              for (int i = 0; i < each; i++) {
                map.put(key(entries + 3 * i + id), new byte[1000]);
              }
            });
        assertThat(map.size()).isEqualTo(entries / 2 + 3 * each);
      }
    }
  }

  /** Reclamation backlog: CPython 130794. Nobody runs the maintenance, so the writer must cope. */
  @ParameterizedTest(name = "through a handle: {0}")
  @ValueSource(booleans = {false, true})
  void replacingLargeValuesKeepsOnlyAFewOfThemPending(boolean throughHandle) {
    byte[] value = new byte[(int) (sized(4, 64) * MIB)];
    try (BytesMap map = BytesMap.builder().maintenance(new Maintenance()).build();
        BytesMap.Handle handle = map.handle()) {
      for (int round = 0; round < 40; round++) {
        (throughHandle ? handle : map).put(key(1), value);
        assertThat(map.stats().pendingBytes()).isLessThan(4L * value.length);
        assertThat(map.stats().committedBytes()).isLessThan(7L * value.length);
      }
    }
  }

  /** The budget has no room for a backlog, and a value that can never fit is refused meanwhile. */
  @Test
  void largeValuesChurnInATightBudget() {
    try (BytesMap map = BytesMap.builder().maxBytes(16 * MIB).build()) {
      inParallel(
          3,
          id -> {
            SplittableRandom random = new SplittableRandom(id);
            try (BytesMap.Handle handle = map.handle()) {
              for (int round = sized(100, 10_000); round > 0; round--) {
                handle.put(key(id), new byte[random.nextInt((int) MIB)]);
                if (id == 0 && round % 100 == 50) {
                  assertThatExceptionOfType(MapFullException.class)
                      .isThrownBy(() -> handle.put(key(9), new byte[(int) (17 * MIB)]));
                }
              }
            }
          });
      map.clear();
      eventually(() -> assertThat(map.stats().committedBytes()).isLessThan(MIB));
    }
  }

  private static long fillUp(BytesMap map, IntSupplier length) {
    assertThatExceptionOfType(MapFullException.class)
        .isThrownBy(
            () -> {
              while (true) {
                map.put(key(map.size()), new byte[length.getAsInt()]);
              }
            });
    return map.size();
  }

  private static byte[] key(long number) {
    return Codec.longs().encode(number);
  }
}
