package io.dhash;

import static io.dhash.BytesMap.MAX_KEY_BYTES;
import static io.dhash.BytesMap.MAX_VALUE_BYTES;
import static io.dhash.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.sun.management.ThreadMXBean;
import io.dhash.internal.hash.Fingerprint;
import io.dhash.testing.Actor;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class BytesOperationsTest extends BytesFixture {
  private static final byte[] KEY = utf8("key");

  private final BytesMap map = open();

  @Test
  void everyLengthAroundABoundaryComesBackWhole() {
    IntStream lengths =
        IntStream.concat(
            IntStream.range(0, 600),
            IntStream.of(SMALL, 2 * PIECE, MAX_KEY_BYTES - 20)
                .flatMap(edge -> IntStream.rangeClosed(edge - 20, edge + 20)));
    int[] all = lengths.toArray();
    for (int length : all) {
      map.put(noise(1, length), noise(2, length % 5));
      map.put(key(length), noise(3, length));
    }
    for (int length : all) {
      assertSameBytes(map.get(noise(1, length)), noise(2, length % 5));
      assertSameBytes(map.get(key(length)), noise(3, length));
    }
  }

  @Test
  void theLargestEntryFitsInLittleMoreThanItsSize() {
    BytesMap tight = open(BytesMap.builder().maxBytes(66 * MIB));
    byte[] key = noise(1, MAX_KEY_BYTES);
    byte[] value = noise(2, MAX_VALUE_BYTES);
    tight.put(key, value);
    assertSameBytes(tight.get(key), value);
  }

  @ParameterizedTest
  @EnumSource
  void anOversizedKeyOrValueIsRefusedWithTheLimit(Carrier via) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> via.call(map, "put", new byte[MAX_KEY_BYTES + 1], KEY))
        .withMessageContainingAll("key", "65536", "65537");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> via.call(map, "replace", KEY, new byte[MAX_VALUE_BYTES + 1]))
        .withMessageContainingAll("value", "67108864");
    assertThat(map.isEmpty()).isTrue();
  }

  @Test
  void badArgumentsAreNamed() {
    MemorySegment four = MemorySegment.ofArray(new byte[4]);
    map.put(KEY, new byte[5]);
    assertRefused("key must not be null", () -> map.get(null));
    assertRefused("value must not be null", () -> map.put(KEY, null));
    assertRefused("value must not be null", () -> map.getAndPut(KEY, null));
    assertRefused("reader must not be null", () -> map.read(KEY, null));
    assertRefused("version must be", () -> map.removeIfVersion(KEY, -1));
    assertRefused("offset 2", () -> map.containsKey(four, 2, 3));
    assertRefused("offset -1", () -> map.put(four, 0, 4, four, -1, 1));
    assertRefused("offset", () -> map.put(four, 0, 4, four, Long.MAX_VALUE, 2));
    assertRefused("but is -1", () -> map.remove(new UnsafeBuffer(KEY), 0, -1));
    assertRefused("value's 5 bytes", () -> map.get(KEY, new byte[4]));
    assertRefused("each key", () -> map.getAll(new byte[1][], new byte[1][]));
    assertRefused("length must be at least 1", () -> map.getAll(new byte[][] {KEY}, new byte[0][]));
    assertRefused("8 bytes", () -> map.addAndGet(KEY, 1));
    assertThat(map.get(KEY)).hasSize(5);
  }

  @ParameterizedTest
  @EnumSource
  void anEngineWorksOrIsRefusedByName(Engine engine) {
    BytesMap.Builder builder = BytesMap.builder().engine(engine);
    if (engine == Engine.DHASH) {
      assertThat(open(builder).putIfAbsent(KEY, KEY)).isTrue();
    } else {
      assertRefused("must be DHASH for a BytesMap, but is " + engine, builder::build);
    }
  }

  @Test
  void functionsSeeAbsenceAsNullAndMayCallTheMap() {
    assertThat(map.compute(KEY, (_, old) -> old)).isNull();
    assertThat(map.computeIfAbsent(KEY, _ -> null)).isNull();
    assertThat(map.merge(KEY, key(1), (_, _) -> null)).isEqualTo(key(1));
    assertThat(map.addAndGet(KEY, 4)).isEqualTo(5);
    byte[] result =
        map.compute(
            KEY,
            (key, old) -> {
              map.replace(key, key(5), key(6));
              return Arrays.copyOf(old, 1);
            });
    assertThat(result).as("made from the value that was current").containsExactly(6);
    assertThat(map.merge(KEY, key(1), (_, _) -> null)).isNull();
    assertThat(map.isEmpty()).isTrue();
  }

  @Test
  void batchesOfEachKindAgreeWithSingleLookups() {
    BytesMap bundled = open(BytesMap.builder().fingerprint((bytes, _) -> bytes[0] / 2));
    byte[][] keys = LongStream.range(0, 150).mapToObj(BytesFixture::key).toArray(byte[][]::new);
    IntStream.range(0, 150).filter(i -> i % 3 > 0).forEach(i -> bundled.put(keys[i], noise(i, i)));
    byte[][] values = new byte[150][];
    assertThat(bundled.getAll(keys, values)).isEqualTo(100);
    assertThat(values).isDeepEqualTo(Arrays.stream(keys).map(bundled::get).toArray(byte[][]::new));

    for (int kind = 0; kind < 3; kind++) {
      byte[][] targets = new byte[150][150];
      int[] lengths = new int[150];
      int found =
          switch (kind) {
            case 0 -> bundled.getAll(keys, targets, lengths);
            case 1 -> bundled.getAll(segments(keys), segments(targets), lengths);
            default -> bundled.getAll(buffers(keys), buffers(targets), lengths);
          };
      assertThat(found).isEqualTo(100);
      for (int i = 0; i < 150; i++) {
        assertSameBytes(lengths[i] < 0 ? null : Arrays.copyOf(targets[i], lengths[i]), values[i]);
      }
    }
  }

  @Test
  void aCursorKeepsItsCopyAndClearEmptiesTheMap() {
    map.put(KEY, key(1));
    BytesMap.Cursor cursor = map.cursor();
    assertThatIllegalStateException().isThrownBy(cursor::key);
    assertThat(cursor.next()).isTrue();
    map.clear();
    assertThat(cursor.value()).isEqualTo(key(1));
    assertThat(cursor.next()).isFalse();
    assertThat(map.stats().size()).isZero();
  }

  @Test
  void aFunctionMayReuseTheCallersArrays() {
    byte[] scratch = {1};
    map.computeIfAbsent(scratch, _ -> new byte[] {scratch[0]++});
    map.compute(scratch, (_, _) -> new byte[] {scratch[0]++});
    assertThat(contents(map)).isEqualTo(Map.of("01", "01", "02", "02"));
  }

  @Test
  void aMergeThatRunsAgainGetsItsArgumentAfresh() {
    map.put(KEY, new byte[] {10});
    map.merge(
        KEY,
        new byte[] {1},
        (old, added) -> {
          map.replace(KEY, new byte[] {10}, new byte[] {20});
          added[0] += old[0];
          return added;
        });
    assertThat(map.get(KEY)).containsExactly(21);
  }

  /** With the longest key, the 8-byte counter straddles two pieces. */
  @ParameterizedTest
  @ValueSource(ints = {0, 9, PIECE - 3})
  void countsFromAllThreadsAndKindsOfKeyAddUp(int keyLength) {
    byte[] key = noise(1, keyLength);
    byte[] padded = new byte[keyLength + 1];
    System.arraycopy(key, 0, padded, 1, keyLength);
    Actor.inParallel(
        3,
        id -> {
          for (int i = 0; i < 3000; i++) {
            switch (id) {
              case 0 -> map.addAndGet(key, -1);
              case 1 -> map.addAndGet(MemorySegment.ofArray(padded), 1, keyLength, 1L << 40);
              default -> map.addAndGet(new UnsafeBuffer(padded), 1, keyLength, 8);
            }
          }
        });
    long sum = 3000 * ((1L << 40) + 7);
    assertThat(map.get(key)).isEqualTo(Codec.longs().encode(sum));
    assertThat(map.addAndGet(key, 1)).isEqualTo(sum + 1);
  }

  @Test
  void keysChosenForALeakedSecretAndSeedAreScatteredByANewSeed() {
    Fingerprint leaked = Fingerprint.universal();
    BytesMap flooded = open(BytesMap.builder().fingerprint(leaked).seed(7).expectedSize(1000));
    List<byte[]> colliding =
        LongStream.iterate(0, number -> number + 1)
            .mapToObj(BytesFixture::key)
            .filter(key -> LongHash.FAST.hash(leaked.of(key, key.length), 7) >>> 52 == 0)
            .limit(300)
            .toList();
    colliding.forEach(key -> flooded.put(key, key));
    eventually(
        () -> {
          assertThat(flooded.stats().floods()).isOne();
          assertThat(flooded.stats().longestChain()).isLessThan(12);
        });
    assertThat(colliding).allMatch(key -> Arrays.equals(flooded.get(key), key));
  }

  @Test
  void aHandleAllocatesNothingOnTheHeap() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    byte[][] arrays = {new byte[100]};
    MemorySegment[] segments = segments(arrays);
    MemorySegment segment = segments[0];
    UnsafeBuffer[] buffers = buffers(arrays);
    UnsafeBuffer buffer = buffers[0];
    byte[] counter = utf8("counter");
    int[] lengths = new int[1];
    try (BytesMap.Handle handle = map.handle()) {
      LongStream rounds =
          LongStream.generate(
              () -> {
                long before = threads.getCurrentThreadAllocatedBytes();
                for (int i = 0; i < 2000; i++) {
                  handle.put(arrays[0], arrays[0]);
                  handle.get(arrays[0], arrays[0]);
                  handle.getAll(arrays, arrays, lengths);
                  handle.getAll(segments, segments, lengths);
                  handle.getAll(buffers, buffers, lengths);
                  handle.putIfAbsent(KEY, arrays[0]);
                  handle.remove(KEY);
                  handle.addAndGet(counter, 1000);
                  handle.replace(arrays[0], arrays[0], arrays[0]);
                  handle.put(segment, 0, 8, segment, 0, 100);
                  handle.get(segment, 0, 8, segment, 0, 100);
                  handle.put(buffer, 0, 9, buffer, 0, 100);
                  handle.get(buffer, 0, 9, buffer, 0, 100);
                  handle.removeIfVersion(buffer, 0, 9, handle.version(buffer, 0, 9));
                }
                return threads.getCurrentThreadAllocatedBytes() - before;
              });
      assertThat(rounds.limit(20).toArray()).as("bytes in each round").contains(0);
    }
  }

  private static MemorySegment[] segments(byte[][] arrays) {
    return Arrays.stream(arrays).map(MemorySegment::ofArray).toArray(MemorySegment[]::new);
  }

  private static UnsafeBuffer[] buffers(byte[][] arrays) {
    return Arrays.stream(arrays).map(UnsafeBuffer::new).toArray(UnsafeBuffer[]::new);
  }

  private static void assertRefused(String message, Runnable call) {
    assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining(message);
  }
}
