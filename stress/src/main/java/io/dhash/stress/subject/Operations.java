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
