package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Actor;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** G1: the size counts every key that is present throughout, while others come and go. */
class SizeTest {
  private static final int PINNED = 100;

  @ParameterizedTest
  @EnumSource
  void ofAMapOfLongs(Engine engine) {
    try (LongMap map = LongMap.builder().engine(engine).build()) {
      assertNeverTooLow(map.asMap());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void ofAMapOfBytes(boolean sharingFingerprints) {
    BytesMap.Builder builder = BytesMap.builder();
    try (BytesMap map =
        (sharingFingerprints ? builder.fingerprint(BytesFixture.NARROW) : builder).build()) {
      assertNeverTooLow(map.asMap(Codec.longs(), Codec.longs()));
    }
  }

  /**
   * One thread adds keys and another removes each as soon as it can, so the two are counted in
   * different thread records.
   */
  private static void assertNeverTooLow(ConcurrentMap<Long, Long> map) {
    LongStream.range(-PINNED, 0).forEach(key -> map.put(key, key));
    AtomicInteger writing = new AtomicInteger(2);
    Actor.inParallel(
        3,
        id -> {
          if (id == 2) {
            do {
              assertThat(map.size()).isGreaterThanOrEqualTo(PINNED);
            } while (writing.get() > 0);
            return;
          }
          for (long step = 0; step < 200_000; step++) {
            var _ = id == 0 ? map.put(step % 8, step) : map.remove(step % 8);
          }
          writing.decrementAndGet();
        });
    assertThat(map).hasSize(map.keySet().stream().toList().size());
  }
}
