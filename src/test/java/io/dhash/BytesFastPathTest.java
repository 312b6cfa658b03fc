package io.dhash;

import static io.dhash.testing.Actor.inParallel;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.dhash.internal.engine.FastPath;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** The fast path of {@code get(key, target)} and {@code put(key, value)} on whole arrays. */
class BytesFastPathTest extends BytesFixture {
  @Test
  void lengthsMayChangeFromCallToCallAndNoVersionRepeats() {
    BytesMap map = open();
    Set<Long> versions = new HashSet<>();
    try (BytesMap.Handle handle = map.handle()) {
      for (int keyLength : new int[] {0, 1, 7, 8, 9, 15, 16, 17, 64, 65, SMALL, 65_536}) {
        byte[] key = noise(1, keyLength);
        int most = Math.max(0, SMALL - keyLength);
        for (int length : new int[] {0, 0, 3, 100, 100, 101, most, most, most + 1, 0}) {
          for (BytesOperations calls : List.of(map, handle)) {
            byte[] value = noise(versions.size(), length);
            long version = calls.put(key, value);
            assertThat(versions.add(version)).isTrue();
            assertThat(calls.version(key)).isEqualTo(version);
            byte[] target = new byte[length + 9];
            assertThat(calls.get(key, target)).isEqualTo(length);
            assertSameBytes(target, Arrays.copyOf(value, target.length));
          }
        }
      }
    }
    assertThat(contents(map)).hasSize(12);
  }

  @Test
  void everyByteAndTheLengthOfAKeyCount() {
    BytesMap map = open(BytesMap.builder().fingerprint((_, _) -> 1));
    byte[] target = new byte[Long.BYTES];
    for (int length = 1; length <= 25; length++) {
      byte[] key = new byte[length];
      map.put(key, key(0));
      for (int at = -2; at < length; at++) {
        byte[] other = new byte[at >= 0 ? length : length + 2 * at + 3];
        if (at >= 0) {
          other[at] = 1;
        }
        assertThat(map.get(other, target)).isEqualTo(-1);
        map.put(other, key(1));
        assertThat(map.remove(other, key(1))).isTrue();
        assertThat(map.get(key)).isEqualTo(key(0));
      }
      map.clear();
    }
  }

  @Test
  void aShortTargetIsRefusedWhenTheLengthWasGuessedRight() {
    BytesMap map = open();
    map.put(key(1), noise(1, 100));
    assertThat(map.get(key(1), new byte[100])).isEqualTo(100);
    byte[] target = new byte[99];
    assertThatIllegalArgumentException().isThrownBy(() -> map.get(key(1), target));
    assertThat(target).containsOnly(0);
  }

  @Test
  void aKeyThatChangesDuringAWriteLeavesNoEntryUnderAnotherFingerprint() {
    BytesMap map = open();
    byte[] key = new byte[12];
    AtomicBoolean done = new AtomicBoolean();
    inParallel(
        2,
        id -> {
          while (id == 0 && !done.get()) {
            key[5] ^= 1;
          }
          try {
            for (int i = 0; id == 1 && i < 100_000; i++) {
              map.put(key, key(i));
              if (i % 8 == 0) {
                map.forEach((stored, value) -> assertSameBytes(map.get(stored), value));
              }
            }
          } finally {
            done.set(true);
          }
        });
    assertThat(map.size()).isBetween(1L, 2L);
  }

  /** An even number would be mistaken for the offset of a record. */
  @Test
  void theFallbackValueOfTheIndexIsOdd() {
    assertThat(FastPath.FALLBACK).isOdd();
  }

  @Test
  void onlyTheDefaultHashGetsTheUniversalFingerprint() {
    long[] seen = new long[1];
    LongHash spy =
        (fingerprint, _) -> {
          seen[0] = fingerprint;
          return fingerprint;
        };
    assertThat(lengthStep(open(), spy, seen)).isOne();
    assertThat(lengthStep(open(BytesMap.builder().hash(LongHash.SIPHASH)), spy, seen))
        .isNotEqualTo(1);
  }

  /**
   * How much one more zero byte adds to a key's fingerprint. Under the universal hash, it adds one.
   */
  private static long lengthStep(BytesMap map, LongHash spy, long[] seen) {
    map.rebuild(0, spy, 1);
    map.containsKey(new byte[1]);
    long first = seen[0];
    map.containsKey(new byte[2]);
    return seen[0] - first;
  }
}
