package io.dhash;

import static io.dhash.testing.Actor.inParallel;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BytesRaceTest extends BytesFixture {
  private static final int THREADS = 4;

  @ParameterizedTest(name = "shared fingerprints: {0}")
  @ValueSource(booleans = {false, true})
  void noUpdateByVersionIsLost(boolean narrow) {
    BytesMap map = open(narrow ? BytesMap.builder().fingerprint(NARROW) : BytesMap.builder());
    inParallel(
        THREADS,
        _ -> {
          long[] seen = new long[1];
          for (int i = 0; i < 24_000; i++) {
            byte[] key = key(i % 12);
            long version;
            do {
              seen[0] = 0;
              version = map.read(key, view -> seen[0] = view.getLong(0));
            } while (map.replaceIfVersion(key, version, key(seen[0] + 1)) == 0);
          }
        });
    assertThat(map.asMap(Codec.longs(), Codec.longs()).values()).hasSize(12).containsOnly(8000L);
  }

  /** Each value is determined by its key and its length, so a mixture of two values is detected. */
  @Test
  void noReaderOrSharedCursorSeesATornOrForeignValue() {
    BytesMap map = open();
    AtomicReference<BytesMap.Cursor> shared = new AtomicReference<>(map.cursor());
    AtomicLong checked = new AtomicLong();
    inParallel(
        THREADS,
        id -> {
          SplittableRandom random = new SplittableRandom(id);
          for (int i = 0; i < 10_000; i++) {
            long number = random.nextInt(20);
            map.put(key(number), noise(number, random.nextInt(i % 16 == 0 ? 3 * PIECE : 300)));
            byte[] value = map.get(key(number));
            assertSameBytes(value, noise(number, value.length));
            checked.addAndGet(misuse(shared, map));
          }
        });
    assertThat(checked.get()).isPositive();
  }

  private static int misuse(AtomicReference<BytesMap.Cursor> shared, BytesMap map) {
    try {
      if (!shared.get().next()) {
        shared.set(map.cursor());
      }
      byte[] value = shared.get().value();
      assertThat(IntStream.range(0, 20))
          .anyMatch(number -> Arrays.equals(value, noise(number, value.length)));
      return 1;
    } catch (IllegalStateException refused) {
      return 0;
    }
  }
}
