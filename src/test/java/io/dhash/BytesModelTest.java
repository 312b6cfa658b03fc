package io.dhash;

import static org.assertj.core.api.Assertions.assertThat;

import io.dhash.testing.Portable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Random operations, with each result compared to that of a plain map. */
class BytesModelTest extends BytesFixture {
  private static final int[] KEY_LENGTHS = {0, 1, 3, 4, 7, 8, 9, 16, 300, PIECE + 1};
  private static final int[] VALUE_LENGTHS = {0, 1, 8, 100, 2049, SMALL - 8, 2 * PIECE};

  private final SplittableRandom random = new SplittableRandom(1);
  private final Map<String, byte[]> values = new HashMap<>();
  private final Map<String, Long> versions = new HashMap<>();
  private final Set<Long> versionsEver = new HashSet<>();

  static Stream<Arguments> cases() {
    return Arrays.stream(Carrier.values())
        .flatMap(carrier -> Stream.of(Arguments.of(carrier, false), Arguments.of(carrier, true)));
  }

  @ParameterizedTest(name = "{0}, shared fingerprints: {1}")
  @MethodSource("cases")
  void everyResultIsThatOfAPlainMap(Carrier carrier, boolean narrow) {
    BytesMap.Builder builder = narrow ? BytesMap.builder().fingerprint(NARROW) : BytesMap.builder();
    BytesMap map = keep(Portable.forcedIf(carrier == Carrier.HEAP_SEGMENT, builder::build));
    try (BytesMap.Handle handle = map.handle()) {
      for (int step = 0; step < 3000; step++) {
        byte[] key = noise(random.nextInt(3), KEY_LENGTHS[random.nextInt(KEY_LENGTHS.length)]);
        step(carrier, random.nextBoolean() ? map : handle, key);
        assertThat(map.size()).isEqualTo(values.size());
        if (step % 500 == 0) {
          map.rebuild();
          Map<String, String> expected = new HashMap<>();
          values.forEach((name, value) -> expected.put(name, hex(value)));
          assertThat(contents(map).equals(expected)).as("iteration is right").isTrue();
        }
      }
    }
  }

  private void step(Carrier via, BytesOperations map, byte[] key) {
    String name = hex(key);
    byte[] old = values.get(name);
    long version = versions.getOrDefault(name, 0L);
    byte[] value = noise(random.nextInt(), VALUE_LENGTHS[random.nextInt(VALUE_LENGTHS.length)]);
    boolean right = random.nextBoolean();
    byte[] guess = old == null ? value : right ? old : almost(old);
    long versionGuess = right ? version : version + 1;
    boolean present = old != null;
    byte[] now =
        switch (random.nextInt(12)) {
          case 0 -> after(isSet(via.call(map, "put", key, value)), true, value, old);
          case 1 -> after(via.call(map, "putIfAbsent", key, value), !present, value, old);
          case 2 -> after(via.call(map, "replace", key, value), present, value, old);
          case 3 ->
              after(via.call(map, "replace", key, guess, value), present && right, value, old);
          case 4 ->
              after(
                  isSet(via.call(map, "replaceIfVersion", key, versionGuess, value)),
                  right,
                  value,
                  old);
          case 5 -> after(via.call(map, "remove", key), present, null, old);
          case 6 -> after(via.call(map, "remove", key, guess), present && right, null, old);
          case 7 ->
              after(
                  via.call(map, "removeIfVersion", key, versionGuess), present && right, null, old);
          case 8 -> returning(map.getAndPut(key, value), old, value);
          case 9 -> returning(map.getAndReplace(key, value), old, present ? value : null);
          case 10 -> returning(map.getAndRemove(key), old, null);
          default ->
              returning(
                  map.computeIfAbsent(key, _ -> value),
                  present ? old : value,
                  present ? old : value);
        };
    values.compute(name, (_, _) -> now);
    checkReads(via, map, key, now);
    long newVersion = (long) via.call(map, "version", key);
    versions.put(name, newVersion);
    @SuppressWarnings("ReferenceEquality")
    boolean written = now != null && now != old;
    assertThat(written ? versionsEver.add(newVersion) : newVersion == (now == null ? 0 : version))
        .as("a write, and nothing else, gives a version that is new")
        .isTrue();
  }

  private static void checkReads(Carrier via, BytesOperations map, byte[] key, byte[] expected) {
    assertSameBytes(map.get(key), expected);
    assertThat(via.call(map, "containsKey", key)).isEqualTo(expected != null);
    byte[] target = new byte[expected == null ? 0 : expected.length];
    assertThat(via.call(map, "get", key, target)).isEqualTo(expected == null ? -1 : target.length);
    assertSameBytes(expected == null ? null : target, expected);
    byte[][] seen = new byte[1][];
    Consumer<ValueView> reader =
        view -> {
          seen[0] = new byte[view.length()];
          view.getBytes(0, seen[0], 0, view.length());
        };
    assertThat(via.call(map, "read", key, reader)).isEqualTo(map.version(key));
    assertSameBytes(seen[0], expected);
  }

  /** Returns bytes that differ from these in one bit, or in length. */
  private byte[] almost(byte[] bytes) {
    if (bytes.length == 0 || random.nextInt(4) == 0) {
      return Arrays.copyOf(bytes, bytes.length + 1);
    }
    byte[] other = bytes.clone();
    other[random.nextBoolean() ? other.length - 1 : random.nextInt(other.length)] ^= (byte) 0x80;
    return other;
  }

  private static boolean isSet(Object version) {
    return (long) version > 0;
  }

  private static byte[] after(Object result, boolean succeeds, byte[] value, byte[] old) {
    assertThat(result).isEqualTo(succeeds);
    return succeeds ? value : old;
  }

  private static byte[] returning(byte[] result, byte[] expected, byte[] now) {
    assertSameBytes(result, expected);
    return now;
  }
}
