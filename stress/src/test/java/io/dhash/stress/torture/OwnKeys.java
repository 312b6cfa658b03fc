package io.dhash.stress.torture;

import static io.dhash.stress.subject.Operations.MISSING;

import io.dhash.MapFullException;
import io.dhash.stress.subject.Operations;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;

/**
 * The keys that one worker alone changes, so that a model predicts every result (G1). An operation
 * that throws leaves the model as it was, which later results hold the map to (G10).
 */
final class OwnKeys {
  private enum Operation {
    GET,
    CONTAINS_KEY,
    TOUCH,
    PUT,
    SET,
    PUT_IF_ABSENT,
    REPLACE,
    REPLACE_IF_EQUAL,
    REMOVE,
    REMOVE_IF_EQUAL,
    DELETE,
    ADD_AND_GET,
    COMPUTE_IF_ABSENT,
    COMPUTE,
    MERGE
  }

  /** What an operation returned, what it should have, and what the key holds afterwards. */
  private record Outcome(long actual, long expected, long after) {
    Outcome(boolean actual, boolean expected, long after) {
      this(actual ? 1 : 0, expected ? 1 : 0, after);
    }
  }

  private static final Operation[] OPERATIONS = Operation.values();

  /** The newest keys come and go all the time. */
  private static final int RECENT = 3;

  final int family;
  private final RandomGenerator random;
  private final NavigableMap<Long, Long> model = new TreeMap<>();
  private long newest = RECENT;

  OwnKeys(int family, RandomGenerator random) {
    this.family = family;
    this.random = random;
  }

  Map<Long, Long> entries() {
    return model;
  }

  /** Adds a key that the map has never held. */
  void grow(Operations map) {
    long key = Keys.of(family, ++newest);
    if (random.nextInt(4) == 0) {
      putAll(map, anyPresent(), key, anyPresent(), key);
    } else {
      apply(map, Operation.PUT, key);
    }
  }

  /** The keys may repeat. A map that becomes full has put those before the one that it refuses. */
  private void putAll(Operations map, long... keys) {
    long[] values = random.longs(keys.length, Integer.MIN_VALUE, Integer.MAX_VALUE).toArray();
    long absent = LongStream.of(keys).distinct().filter(key -> !model.containsKey(key)).count();
    try {
      Expect.equal("the count of putAll", absent, map.putAll(keys, values));
    } catch (MapFullException full) {
      adoptAPrefix(map, keys, values);
      throw full;
    }
    for (int i = 0; i < keys.length; i++) {
      model.put(keys[i], values[i]);
    }
  }

  /** Applies puts to the model until it agrees with the map, which it must before the last. */
  private void adoptAPrefix(Operations map, long[] keys, long[] values) {
    for (int i = 0; i < keys.length; i++) {
      if (LongStream.of(keys).allMatch(key -> map.get(key) == model.getOrDefault(key, MISSING))) {
        return;
      }
      model.put(keys[i], values[i]);
    }
    throw new AssertionError("a putAll that was refused has not put a prefix of its keys");
  }

  void shrink(Operations map) {
    apply(map, Operation.REMOVE, anyPresent());
  }

  void step(Operations map) {
    long key =
        random.nextInt(4) == 0 ? anyPresent() : Keys.of(family, newest - random.nextInt(RECENT));
    apply(map, OPERATIONS[random.nextInt(OPERATIONS.length)], key);
  }

  private long anyPresent() {
    if (model.isEmpty()) {
      return Keys.of(family, newest);
    }
    Long key = model.ceilingKey(random.nextLong());
    return key != null ? key : model.firstKey();
  }

  private void apply(Operations map, Operation operation, long key) {
    Outcome outcome = run(map, operation, key, model.getOrDefault(key, MISSING));
    Expect.result(operation, key, outcome.expected, outcome.actual);
    if (outcome.after == MISSING) {
      model.remove(key);
    } else {
      model.put(key, outcome.after);
    }
  }

  private Outcome run(Operations map, Operation operation, long key, long before) {
    boolean present = before != MISSING;
    boolean hit = present && random.nextBoolean();
    long guess = hit ? before : ~before;
    long value = random.nextInt();
    long kept = present ? before : value;
    long sum = present ? before + value : value;
    long toggled = present ? MISSING : value;
    return switch (operation) {
      case GET -> new Outcome(map.get(key), before, before);
      case CONTAINS_KEY -> new Outcome(map.containsKey(key), present, before);
      case TOUCH -> new Outcome(map.touch(key), present, before);
      case PUT -> new Outcome(map.put(key, value), before, value);
      case SET -> {
        map.set(key, value);
        yield new Outcome(before, before, value); // Later operations check what it has stored.
      }
      case PUT_IF_ABSENT -> new Outcome(map.putIfAbsent(key, value), before, kept);
      case REPLACE -> new Outcome(map.replace(key, value), before, present ? value : MISSING);
      case REPLACE_IF_EQUAL ->
          new Outcome(map.replace(key, guess, value), hit, hit ? value : before);
      case REMOVE -> new Outcome(map.remove(key), before, MISSING);
      case REMOVE_IF_EQUAL -> new Outcome(map.remove(key, guess), hit, hit ? MISSING : before);
      case DELETE -> new Outcome(map.delete(key), present, MISSING);
      case ADD_AND_GET -> new Outcome(map.addAndGet(key, value), sum, sum);
      case COMPUTE_IF_ABSENT -> new Outcome(map.computeIfAbsent(key, _ -> value), kept, kept);
      case COMPUTE ->
          new Outcome(
              map.compute(key, (_, old) -> old == MISSING ? value : MISSING), toggled, toggled);
      case MERGE -> new Outcome(map.merge(key, value, Long::sum), sum, sum);
    };
  }
}
