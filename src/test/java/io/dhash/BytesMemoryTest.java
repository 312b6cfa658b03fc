package io.dhash;

import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BytesMemoryTest extends BytesFixture {
  @Test
  void aFullMapIsUnchangedAndStillReadsAndRemoves() {
    BytesMap map = open(BytesMap.builder().maxBytes(2 * MIB));
    long fits = fillUp(map, 0, 1000);
    assertThat(fits * 1000).isGreaterThan(MIB * 3 / 2);
    long version = map.version(key(0));
    assertThatExceptionOfType(MapFullException.class)
        .isThrownBy(() -> map.put(key(0), new byte[MIB]))
        .withMessageContaining("maxBytes is 2097152");
    assertThat(map.version(key(0))).isEqualTo(version);
    assertThat(map.stats().committedBytes()).isLessThanOrEqualTo(2 * MIB);
    for (long i = 0; i < fits; i++) {
      assertSameBytes(map.getAndRemove(key(i)), noise(i, 1000));
    }
    assertThat(map.put(key(0), new byte[MIB])).isPositive();
  }

  /**
   * If each refusal waited, the 200 of them would time the test out. The first budget runs out of
   * room for the table, and the second of room for the value.
   */
  @ParameterizedTest
  @CsvSource({"7936, 100", "8192, 1048576"})
  void onlyTheFirstRefusalWaitsForAStalledReader(int kibibytes, int length) {
    BytesMap map = open(BytesMap.builder().maxBytes(kibibytes * 1024L));
    fillUp(map, 0, length);
    byte[] value = new byte[length];
    try (var _ = StoppedCall.in(map, key(1), "sleepy")) {
      for (int i = 0; i < 200; i++) {
        assertThatExceptionOfType(MapFullException.class).isThrownBy(() -> map.put(key(-1), value));
      }
    }
  }

  @Test
  void aRefusalBehindAStalledReaderLeavesTheGapsOfOtherSizes() {
    BytesMap map = open(BytesMap.builder().maxBytes(8 * MIB).maintenance(new Maintenance()));
    long fits = fillUp(map, 0, 900);
    LongStream.range(0, fits / 20).forEach(i -> map.remove(key(20 * i)));
    // The rebuild makes epochs pass, so the removed records' cells are free before the reader
    // stalls.
    map.rebuild();
    try (var _ = StoppedCall.in(map, key(1), "sleepy")) {
      assertThatExceptionOfType(MapFullException.class)
          .isThrownBy(() -> map.put(key(-1), new byte[5000]));
      assertThat(fillUp(map, fits, 900)).isGreaterThan(fits / 40);
    }
  }

  @Test
  void oneKeyTooManyForAFingerprintIsRefusedAndNothingIsLost() {
    BytesMap map = open(BytesMap.builder().fingerprint((_, _) -> 1));
    LongStream.range(0, 4096).forEach(i -> map.put(key(i), key(i)));
    assertThatExceptionOfType(IllegalArgumentException.class)
        .isThrownBy(() -> map.put(key(-1), key(0)))
        .withMessageContaining("at most 4096 keys");
    assertThat(map.getAndPut(key(7), key(8))).isEqualTo(key(7));
    assertThat(contents(map)).hasSize(4096);
  }

  @Test
  void theSmallestBudgetHoldsEntries() {
    assertThat(fillUp(open(BytesMap.builder().maxBytes(256 * 1024)), 0, 8)).isGreaterThan(1000);
  }

  @Test
  void allOfTheBudgetPassesFromSizeToSize() {
    BytesMap map = open(BytesMap.builder().maxBytes(16 * MIB));
    for (int length : new int[] {200, 3 * MIB, 5000, 40_000, 900, MIB, 200}) {
      assertThat(fillUp(map, 0, length) * length).as("with %d", length).isGreaterThan(10 * MIB);
      eventually(() -> assertThat(map.stats().buckets()).isGreaterThanOrEqualTo(map.size() / 2));
      map.clear();
    }
  }

  /** Nothing runs maintenance here, so the writer itself must compact. */
  @Test
  void aWriterGetsTheMemoryBetweenSurvivors() {
    BytesMap map = open(BytesMap.builder().maxBytes(8 * MIB).maintenance(new Maintenance()));
    long fits = fillUp(map, 0, 500);
    LongStream.range(0, fits).filter(i -> i % 4 != 0).forEach(i -> map.remove(key(i)));
    assertThat(fillUp(map, fits, 3000) * 3000).isGreaterThan(4 * MIB);
    for (long i = 0; i < fits; i += 4) {
      assertSameBytes(map.get(key(i)), noise(i, 500));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {300, 9000, PIECE + 500})
  void compactionKeepsValuesAndVersions(int length) {
    BytesMap map = open();
    int count = 16 * MIB / length;
    long[] versions =
        LongStream.range(0, count).map(i -> map.put(key(i), noise(i, length))).toArray();
    long full = map.stats().committedBytes();
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < count; i++) {
      if (random.nextInt(5) > 0) {
        map.remove(key(i));
        versions[i] = 0;
      }
    }
    eventually(() -> assertThat(map.stats().committedBytes()).isLessThan(full * 2 / 5));
    for (int i = 0; i < count; i++) {
      assertThat(map.version(key(i))).isEqualTo(versions[i]);
      assertSameBytes(map.get(key(i)), versions[i] == 0 ? null : noise(i, length));
    }
  }

  /** Adds keys from {@code first} on until one is refused, and returns how many. */
  private static long fillUp(BytesMap map, long first, int length) {
    long before = map.size();
    assertThatExceptionOfType(MapFullException.class)
        .isThrownBy(
            () ->
                LongStream.iterate(first, i -> i + 1)
                    .forEach(i -> map.put(key(i), noise(i, length))));
    return map.size() - before;
  }
}
