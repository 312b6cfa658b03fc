package io.dhash;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** What {@link ModelTest} expects: a {@link HashMap}, with a missing value in place of null. */
final class Model {
  /** The outcome of a call that throws {@link IllegalArgumentException}. */
  static final String REJECTED = "rejected";

  /** The keys in a bulk call: more than one batch of {@code getAll}, and enough to cause growth. */
  static final int RUN = 70;

  final Map<Long, Long> entries = new HashMap<>();
  private final long missing;

  Model(long missing) {
    this.missing = missing;
  }

  static LongStream runFrom(long key) {
    return LongStream.range(0, RUN).map(offset -> key + offset);
  }

  Object outcome(ModelTest.Call call) {
    Long key = call.key();
    long value = call.value();
    try {
      return switch (call.kind()) {
        case GET -> List.of(unbox(entries.get(key)), entries.containsKey(key));
        case GET_ALL -> Arrays.toString(runFrom(key).map(k -> unbox(entries.get(k))).toArray());
        case PUT -> unbox(entries.put(key, storable(value)));
        case PUT_IF_ABSENT -> unbox(entries.putIfAbsent(key, storable(value)));
        case REPLACE -> unbox(entries.replace(key, storable(value)));
        case REPLACE_IF_EQUAL -> entries.replace(key, call.other(), storable(value));
        case REMOVE -> unbox(entries.remove(key));
        case REMOVE_IF_EQUAL -> entries.remove(key, call.other());
        case ADD -> entries.compute(key, (_, old) -> storable(old == null ? value : old + value));
        case COMPUTE_IF_ABSENT -> unbox(entries.computeIfAbsent(key, _ -> box(value)));
        case COMPUTE -> unbox(entries.compute(key, (_, old) -> box(unbox(old) ^ value)));
        case MERGE -> unbox(entries.merge(key, storable(value), (old, given) -> box(old - given)));
        case PUT_MANY -> runFrom(key).map(k -> unbox(entries.put(k, storable(value)))).sum();
        case REMOVE_MANY -> runFrom(key).map(k -> unbox(entries.remove(k))).sum();
        default -> throw new AssertionError(call);
      };
    } catch (IllegalArgumentException rejected) {
      return REJECTED;
    }
  }

  private long storable(long value) {
    if (value == missing) {
      throw new IllegalArgumentException();
    }
    return value;
  }

  private Long box(long value) {
    return value == missing ? null : value;
  }

  private long unbox(Long value) {
    return value == null ? missing : value;
  }
}
