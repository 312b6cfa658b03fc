package io.dhash;

import static io.dhash.BytesFixture.assertSameBytes;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import io.dhash.testing.Portable;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random operations on a map of records and on a {@code HashMap}, which must agree. */
class RecordModelTest extends RecordFixture {
  private static final int KEYS = 40;
  private static final int STEPS = 3000;

  private final Map<Long, byte[]> model = new HashMap<>();

  /** The sizes lie around a word, and around the most that a lookup keeps in registers. */
  @ParameterizedTest
  @ValueSource(ints = {1, 7, 8, 9, 16, 17, 31, 33, 48, 57, 63, 64, 65, 1024})
  void aMapOfEachSizeAgreesWithItsModel(int size) {
    SplittableRandom random = new SplittableRandom(size);
    for (boolean portable : new boolean[] {false, true}) {
      RecordMap.Builder builder = RecordMap.builder(bytes(size)).tuning(MapFixture.TINY).seed(size);
      RecordMap map = Portable.forcedIf(portable, () -> open(builder));
      RecordMap.Handle handle = map.handle();
      model.clear();
      for (int step = 1; step <= STEPS; step++) {
        step(map, random.nextBoolean() ? map : handle, random);
        if (step % 500 == 0) {
          map.rebuild(random.nextInt(100), step % 1500 == 0 ? LongHash.SIPHASH : LongHash.FAST, 1);
          assertThat(contents(map)).isEqualTo(Maps.transformValues(model, BytesFixture::hex));
          assertThat(map.size()).isEqualTo(model.size());
        }
      }
    }
  }

  private void step(RecordMap map, RecordOperations records, SplittableRandom random) {
    long key = random.nextLong(KEYS);
    byte[] fresh = BytesFixture.noise(random.nextLong(), (int) map.layout().byteSize());
    MemorySegment segment = MemorySegment.ofArray(fresh);
    int at = random.nextBoolean() ? fresh.length - 1 : random.nextInt(fresh.length);
    byte[] old = model.get(key);
    switch (random.nextInt(7)) {
      case 0 -> assertThat(records.put(key, segment)).isEqualTo(model.put(key, fresh) == null);
      case 1 ->
          assertThat(records.putIfAbsent(key, segment))
              .isEqualTo(model.putIfAbsent(key, fresh) == null);
      case 2 ->
          assertThat(records.replace(key, segment)).isEqualTo(model.replace(key, fresh) != null);
      case 3 -> assertThat(records.remove(key)).isEqualTo(model.remove(key) != null);
      case 4 -> {
        assertThat(records.update(key, copy -> copy.set(JAVA_BYTE, at, fresh[0])))
            .isEqualTo(old != null);
        if (old != null) {
          old[at] = fresh[0];
        }
      }
      case 5 -> {
        long sum = records.addLong(key, map.field("[" + at + "]"), fresh[0], 1000);
        if (old != null) {
          old[at] += fresh[0];
        }
        assertThat(sum).isEqualTo(old == null ? 1000 : old[at]);
      }
      default -> checkGetAll(records, random.longs(3, 0, KEYS).toArray(), fresh.length);
    }
    byte[] found = new byte[fresh.length];
    assertSameBytes(records.get(key, MemorySegment.ofArray(found)) ? found : null, model.get(key));
  }

  private void checkGetAll(RecordOperations records, long[] keys, int size) {
    byte[] targets = new byte[keys.length * size];
    boolean[] found = new boolean[keys.length];
    records.getAll(keys, MemorySegment.ofArray(targets), found);
    for (int i = 0; i < keys.length; i++) {
      byte[] record = Arrays.copyOfRange(targets, i * size, (i + 1) * size);
      assertSameBytes(found[i] ? record : null, model.get(keys[i]));
    }
  }
}
