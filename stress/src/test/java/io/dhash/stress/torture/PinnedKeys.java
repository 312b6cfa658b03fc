package io.dhash.stress.torture;

import io.dhash.stress.subject.Operations;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** Keys that are always present, so no operation may miss them (G2). */
final class PinnedKeys {
  private static final long[] KEYS =
      LongStream.range(0, 6).map(index -> Keys.of(Keys.PINNED, index)).toArray();

  static final Map<Long, Long> ENTRIES =
      LongStream.of(KEYS).boxed().collect(Collectors.toUnmodifiableMap(key -> key, key -> ~key));

  private PinnedKeys() {}

  static void step(Operations map, RandomGenerator random) {
    long key = KEYS[random.nextInt(KEYS.length)];
    switch (random.nextInt(16)) {
      case 0 -> getAll(map);
      case 1, 2 -> expect("putIfAbsent", key, map.putIfAbsent(key, key));
      case 3, 4 -> expect("put", key, map.put(key, ~key));
      case 5, 6 -> expect("replace", key, map.replace(key, ~key));
      case 7, 8 -> map.set(key, ~key);
      default -> expect("get", key, map.get(key));
    }
  }

  private static void getAll(Operations map) {
    long[] values = new long[KEYS.length];
    Expect.equal("the count of getAll", KEYS.length, map.getAll(KEYS, values));
    for (int i = 0; i < KEYS.length; i++) {
      expect("getAll", KEYS[i], values[i]);
    }
  }

  private static void expect(String operation, long key, long found) {
    Expect.result(operation, key, ~key, found);
  }
}
