package io.dhash.stress.subject;

import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;

/** The operations of {@code LongOperations}. A map of other types encodes the longs. */
public interface Operations {
  long MISSING = Long.MIN_VALUE;

  long get(long key);

  boolean containsKey(long key);

  int getAll(long[] keys, long[] values);

  long put(long key, long value);

  /** A put that does not ask for the value before, for which a map may have a quicker way. */
  default void set(long key, long value) {
    var _ = put(key, value);
  }

  /** Like {@link #set}, for a removal. Returns whether the key was present. */
  default boolean delete(long key) {
    return remove(key) != MISSING;
  }

  /**
   * Returns whether the key is present. A map that stores more than the value also writes some of
   * that, which must leave the value as it is.
   */
  default boolean touch(long key) {
    return containsKey(key);
  }

  /** Returns how many keys it has added. A map without such a method puts them one by one. */
  default int putAll(long[] keys, long[] values) {
    int added = 0;
    for (int i = 0; i < keys.length; i++) {
      added += put(keys[i], values[i]) == MISSING ? 1 : 0;
    }
    return added;
  }

  long putIfAbsent(long key, long value);

  long replace(long key, long value);

  boolean replace(long key, long expected, long value);

  long remove(long key);

  boolean remove(long key, long expected);

  long addAndGet(long key, long delta);

  long computeIfAbsent(long key, LongUnaryOperator function);

  long compute(long key, LongBinaryOperator function);

  long merge(long key, long value, LongBinaryOperator function);
}
