package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.dhash.internal.hash.Hasher;
import io.dhash.testing.Actor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A snapshot of a map that is full, or that changes under the save, loads into the same budget. */
class FullSnapshotTest {
  private static final int MIB = 1 << 20;

  @TempDir Path folder;

  private Path file() {
    return folder.resolve("snapshot");
  }

  @ParameterizedTest
  @EnumSource
  void ofAMapThatRacingWritersHaveFilled(Engine engine) throws IOException {
    LongMap.Builder builder = LongMap.builder().engine(engine).maxBytes(MIB / 2);
    for (int round = 0; round < 10; round++) {
      try (LongMap map = builder.build()) {
        Actor.inParallel(
            4,
            id ->
                assertThatExceptionOfType(MapFullException.class)
                    .isThrownBy(() -> MapFixture.fill(map, (long) id * MIB, (id + 1L) * MIB)));
        map.save(file());
        try (LongMap loaded = builder.load(file())) {
          assertThat(loaded.size()).isEqualTo(map.size());
        }
      }
    }
  }

  /**
   * A released version could save slightly more entries than FLAT accepts. The loaded map is then
   * full.
   */
  @Test
  void aFlatMapLoadsALittleMoreThanItWouldAccept() throws IOException {
    LongMap.Builder small = LongMap.builder().engine(Engine.FLAT).maxBytes(MIB);
    try (LongMap empty = small.build();
        LongMap large = LongMap.builder().build()) {
      long size = empty.engine.capacity() + 100;
      MapFixture.fill(large, 0, size);
      large.save(file());

      try (LongMap loaded = small.load(file())) {
        MapFixture.assertHoldsExactly(loaded, 0, size);
        assertThatExceptionOfType(MapFullException.class).isThrownBy(() -> loaded.put(-1, 1));
        loaded.rebuild();
        MapFixture.drain(loaded, 0, 101);
        MapFixture.fill(loaded, size, size + 1);
        MapFixture.assertHoldsExactly(loaded, 101, size + 1);
      }
    }
  }

  /**
   * The identity hash ignores its seed, so the test knows the order in which keys are saved.
   * Halfway through, the hash replaces all keys that have been saved by keys that the save has yet
   * to reach.
   */
  @Test
  void ofAFlatMapWhoseKeysMoveAheadOfTheSave() throws IOException {
    AtomicReference<Runnable> halfway = new AtomicReference<>(() -> {});
    LongHash hash =
        (key, _) -> {
          if (Hasher.spread(key) >>> 61 == 4) {
            halfway.getAndSet(() -> {}).run();
          }
          return key;
        };
    LongMap.Builder builder = LongMap.builder().engine(Engine.FLAT).maxBytes(MIB).hash(hash);
    try (LongMap map = builder.maintenance(new Maintenance()).expectedSize(20_000).build()) {
      long size = map.engine.capacity() - 10;
      MapFixture.fill(map, 1, size);
      long[] behind =
          LongStream.range(1, size).filter(key -> Hasher.spread(key) > 0).limit(2000).toArray();
      halfway.set(
          () -> {
            LongStream.of(behind).forEach(map::remove);
            LongStream.iterate(size, key -> key + 1)
                .filter(key -> Hasher.spread(key) >>> 61 > 4)
                .limit(behind.length)
                .forEach(key -> map.put(key, 1));
          });

      map.save(file());

      try (LongMap loaded = builder.load(file())) {
        assertThat(loaded.size()).isGreaterThan(map.engine.capacity());
        map.forEach((key, value) -> assertThat(loaded.get(key)).isEqualTo(value));
      }
    }
    assertThat(folder.toFile().list()).containsExactly("snapshot");
  }

  /** A queue of large values, which the writer keeps just below the budget while saves run. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void ofAMapOfBytesWhoseLargeValuesMoveFromKeyToKey(boolean removing) throws IOException {
    int keys = 400;
    int window = 40;
    byte[] large = new byte[MIB / 8];
    BytesMap.Builder builder = BytesMap.builder().maxBytes(6 * MIB);
    try (BytesMap map = builder.build()) {
      map.put(BytesFixture.key(-1), large);
      IntStream.range(0, keys)
          .forEach(key -> map.put(BytesFixture.key(key), key < window ? large : new byte[1]));
      AtomicBoolean done = new AtomicBoolean();
      try (Actor writer = new Actor("writer")) {
        CompletableFuture<?> writing =
            writer.start(
                () -> {
                  for (long step = 0; !done.get(); step++) {
                    byte[] oldest = BytesFixture.key(step % keys);
                    var _ = removing ? map.remove(oldest) : map.replace(oldest, new byte[1]);
                    map.put(BytesFixture.key((step + window) % keys), large);
                  }
                });
        try {
          for (int round = 0; round < 25; round++) {
            map.save(file());
            try (BytesMap loaded = builder.load(file())) {
              assertThat(loaded.get(BytesFixture.key(-1))).hasSameSizeAs(large);
              assertThat(loaded.size()).isGreaterThan(removing ? 0 : keys);
            }
          }
        } finally {
          done.set(true);
        }
        Actor.finish(writing);
      }
    }
    assertThat(folder.toFile().list()).containsExactly("snapshot");
  }
}
