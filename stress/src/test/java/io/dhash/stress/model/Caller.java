package io.dhash.stress.model;

import static io.dhash.stress.model.Call.bit;
import static io.dhash.stress.subject.Operations.MISSING;

import io.dhash.LongHash;
import io.dhash.stress.subject.Operations;
import io.dhash.stress.subject.Specimen;
import java.util.HashSet;
import java.util.Set;

/** Makes a {@link Call} on a real map. */
final class Caller {
  /** Makes a table of eight buckets. */
  private static final long GROWN_SIZE = 6;

  private Caller() {}

  /** Makes the call, through {@code operations} if a handle has that method. */
  static long run(Call call, Specimen map, Operations operations) {
    long key = call.key();
    long value = call.value();
    return switch (call.verb()) {
      case GET -> operations.get(key);
      case CONTAINS -> bit(operations.containsKey(key));
      case GET_ALL -> getAll(operations, key);
      case WALK -> walk(map, key);
      case PUT, LOAD -> operations.put(key, value);
      case PUT_IF_ABSENT -> operations.putIfAbsent(key, value);
      case REPLACE -> operations.replace(key, value);
      case REPLACE_IF -> bit(operations.replace(key, key, value));
      case REMOVE -> operations.remove(key);
      case REMOVE_IF -> bit(operations.remove(key, key));
      case ADD -> operations.addAndGet(key, value);
      case COMPUTE_IF_ABSENT -> operations.computeIfAbsent(key, _ -> value);
      case TOGGLE -> operations.compute(key, (_, before) -> call.after(before));
      case MERGE -> operations.merge(key, value, Long::sum);
      case SET -> task(() -> operations.set(key, value));
      case DELETE -> bit(operations.delete(key));
      case TOUCH -> bit(operations.touch(key));
      case RESEED -> task(map::rebuild);
      case GROW -> task(() -> map.rebuild(GROWN_SIZE, LongHash.FAST, 1));
      case SHRINK -> task(() -> map.rebuild(0, LongHash.FAST, 1));
      case MAINTAIN, RECLAIM, HANDLE -> throw new IllegalStateException(call + " is the caller's");
    };
  }

  private static long getAll(Operations operations, long key) {
    long[] values = new long[1];
    int found = operations.getAll(new long[] {key}, values);
    if (found != bit(values[0] != MISSING)) {
      throw new AssertionError("getAll counts " + found + " and returns " + values[0]);
    }
    return values[0];
  }

  /** No key may show twice, not even one that comes and goes (G6). */
  private static long walk(Specimen map, long key) {
    Set<Long> keys = new HashSet<>();
    long[] seen = {MISSING};
    map.forEach(
        (entryKey, entryValue) -> {
          if (!keys.add(entryKey)) {
            throw new AssertionError("a walk visits key " + entryKey + " twice");
          }
          seen[0] = entryKey == key ? entryValue : seen[0];
        });
    return seen[0];
  }

  /** A task acts like a lookup of a key that is never there. */
  static long task(Runnable work) {
    work.run();
    return MISSING;
  }
}
