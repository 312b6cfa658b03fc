package io.dhash.internal.bytes;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.internal.dhash.BucketKind;
import io.dhash.internal.dhash.DhashEngine;
import io.dhash.internal.engine.Settings;
import io.dhash.internal.engine.Tuning;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.memory.Region;
import io.dhash.internal.rebuild.RebuildRequest;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.testing.Portable;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** No answer depends on a hint, so only these tests can tell whether hints work. */
@EnabledOnOs(OS.LINUX)
class HintsTest {
  /** Tables of 2^12 buckets or more have hints. */
  private static final Tuning TUNING = new Tuning(64, 64, false);

  private static final int KEYS = 1000;

  /** Among 2^14 hints, an average of 30 keys have their hint overwritten by another key's. */
  private static final int NEARLY_ALL = 900;

  private static final int ROOMY = 12_000;

  private DhashEngine engine;
  private BytesStore store;

  @AfterEach
  void close() {
    engine.close();
  }

  @Test
  void writesOfEitherKindSetThem() {
    open(false);
    putAll();
    assertThat(rightHints()).isGreaterThan(NEARLY_ALL);
    forEachKey(
        (thread, key) ->
            assertThat(store.fastPath(thread).overwrite(thread, key, key)).isPositive());
    assertThat(rightHints()).isGreaterThan(NEARLY_ALL);
  }

  @Test
  void wrongOnesAreNotFollowedButMended() {
    open(false);
    putAll();
    forEachKey((thread, key) -> Hints.set(store.hints.placeOf(fingerprint(key)), 1L << 34));
    assertThat(rightHints()).isZero();
    forEachKey(
        (thread, key) -> {
          byte[] value = new byte[key.length];
          store.fastPath(thread).get(key, value);
          assertThat(value).isEqualTo(key);
        });
    assertThat(rightHints()).isGreaterThan(NEARLY_ALL);
  }

  @Test
  void theyOutlastGrowthAndGoWithTheLargeTable() {
    open(false);
    putAll();
    resize(64 * ROOMY);
    assertThat(rightHints()).isGreaterThan(NEARLY_ALL);
    resize(KEYS);
    assertThat(store.hints.placeOf(1)).isZero();
    assertThat(engine.allocator().region().committedBytes()).isLessThan(1 << 18);
  }

  @Test
  void theyGiveWayToARebuildAndComeBack() {
    open(false);
    Region region = engine.allocator().region();
    Deque<Long> ballast = new ArrayDeque<>();
    while (region.budget() - region.committedBytes() >= engine.buckets() * Long.BYTES) {
      ballast.add(region.allocate(1 << 15));
    }
    maintain();
    assertThat(store.hints.placeOf(1)).isZero();
    new RebuildRequest<>(engine.coordinator()).reseed();
    ballast.forEach(block -> region.free(block, 1 << 15));
    maintain();
    assertThat(store.hints.placeOf(1)).isNotZero();
  }

  @Test
  void aRegionWhoseOffsetsAreAddressesHasNone() {
    open(true);
    assertThat(store.hints.placeOf(1)).isZero();
  }

  private void open(boolean portable) {
    Settings settings = new Settings(0, 0, 32 << 20, Hasher.FAST, 1, TUNING, null);
    engine = Portable.forcedIf(portable, () -> DhashEngine.open(settings, BucketKind.LOCK_FREE));
    store = new BytesStore(engine, Fingerprint.universal(), TUNING);
    resize(ROOMY);
  }

  private void resize(long size) {
    new RebuildRequest<>(engine.coordinator()).rebuild(size, Hasher.FAST, 1);
    maintain();
  }

  private void maintain() {
    while (store.task().step(System.nanoTime()) == MaintenanceTask.AGAIN) {}
    engine.makeRoom(() -> false);
  }

  private void putAll() {
    forEachKey(
        (thread, key) -> {
          long fingerprint = store.setKey(thread, key, 0, key.length);
          store.put(thread, fingerprint, BytesStore.ALWAYS, key, 0, key.length);
        });
  }

  private int rightHints() {
    int[] right = {0};
    forEachKey(
        (thread, key) -> {
          long guess = Hints.guess(store.hints.placeOf(fingerprint(key)));
          right[0] += guess == engine.get(thread, fingerprint(key)) ? 1 : 0;
        });
    return right[0];
  }

  private long fingerprint(byte[] key) {
    return store.fingerprint.of(key, key.length);
  }

  private void forEachKey(BiConsumer<ThreadRecord, byte[]> action) {
    ThreadRecord thread = engine.reclaimer().pin();
    try {
      IntStream.range(0, KEYS)
          .forEach(i -> action.accept(thread, ByteBuffer.allocate(Long.BYTES).putLong(i).array()));
    } finally {
      engine.reclaimer().unpin(thread);
    }
  }
}
