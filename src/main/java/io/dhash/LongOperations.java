package io.dhash;

import static io.dhash.internal.map.Arguments.notNull;

import io.dhash.internal.map.Arguments;
import io.dhash.internal.map.LongCalls;
import io.dhash.internal.map.RecursionGuard;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;

/**
 * The operations that a {@link LongMap} and its {@linkplain LongMap.Handle handles} share.
 *
 * <p>They mean what they mean in {@link java.util.concurrent.ConcurrentMap}, with {@link
 * #missingValue} in place of null. Each is linearizable per key, is lock-free unless its {@link
 * Engine} says otherwise, and allocates nothing on the Java heap, but for a few kilobytes when more
 * threads meet in a map than ever before, or when a writer does what maintenance is late with. A
 * function that you pass may run more than once, may throw, and may call the map. One that keeps
 * writing its own key ends in {@link IllegalStateException}.
 *
 * <p>Every operation throws {@link IllegalStateException} once the map is closed. One that stores a
 * value throws {@link IllegalArgumentException} for the missing value. One that adds a key throws
 * {@link MapFullException} if there is no memory for it; before that it waits for memory that
 * removals have freed, and gives a thread that holds it up half a second to go on.
 */
public abstract sealed class LongOperations permits LongMap, LongMap.Handle {
  final LongCalls calls;

  /** A copy, which saves each call a load. */
  private final long missing;

  LongOperations(LongCalls calls) {
    this.calls = calls;

    this.missing = calls.missing;
  }

  /** {@return the value that stands for "absent"} */
  public final long missingValue() {
    calls.access.checkOpen();
    return missing;
  }

  /** Returns the value of {@code key}, or the missing value. */
  public abstract long get(long key);

  /** Returns whether {@code key} is present. */
  public final boolean containsKey(long key) {
    return get(key) != missing;
  }

  /**
   * Looks up many keys, overlapping their cache misses. Each lookup is linearizable; the batch as a
   * whole is not.
   *
   * @param keys the keys to look up
   * @param values receives the value of each key at its index, or the missing value
   * @return the number of keys that were present
   * @throws IllegalArgumentException if {@code values} is shorter than {@code keys}
   */
  public final int getAll(long[] keys, long[] values) {
    var _ = batchLength(keys, values);
    return calls.getAll(keys, values);
  }

  /** Sets the value of {@code key}, and returns the one before, or the missing value. */
  public final long put(long key, long value) {
    return insert(key, storable(value), false);
  }

  /**
   * Puts many keys in order, overlapping their cache misses. Each put is linearizable; the batch as
   * a whole is not. If a key is repeated, its last value stays.
   *
   * @param keys the keys to put
   * @param values the value of each key, at its index
   * @return the number of keys that were added
   * @throws IllegalArgumentException if {@code values} is shorter than {@code keys}, or a key's
   *     value is the missing value; nothing has changed then
   * @throws MapFullException if there is no memory for a key; those before it have been put
   */
  public final int putAll(long[] keys, long[] values) {
    return calls.putAll(keys, values, batchLength(keys, values));
  }

  /** Adds {@code key} unless it is present. Returns the value it had, or the missing value. */
  public final long putIfAbsent(long key, long value) {
    return insert(key, storable(value), true);
  }

  /** Sets the value of {@code key} if it is present. Returns the one before, or the missing one. */
  public final long replace(long key, long value) {
    return update(key, missing, storable(value));
  }

  /** Sets the value of {@code key} if it is {@code expected}, and returns whether it was. */
  public final boolean replace(long key, long expected, long value) {
    return updateIfEqual(key, expected, storable(value));
  }

  /** Removes {@code key}, and returns its value, or the missing value. */
  public final long remove(long key) {
    return update(key, missing, missing);
  }

  /** Removes {@code key} if its value is {@code expected}, and returns whether it was. */
  public final boolean remove(long key, long expected) {
    return updateIfEqual(key, expected, missing);
  }

  /**
   * Adds {@code delta} to the value of {@code key}, and returns the sum. An absent key counts as 0,
   * and the sum wraps around.
   *
   * @throws IllegalArgumentException if the sum is the missing value; nothing has changed then
   */
  public final long addAndGet(long key, long delta) {
    while (true) {
      long before = get(key);
      long sum = storable(before == missing ? delta : before + delta);
      if (transition(key, before, sum)) {
        return sum;
      }
    }
  }

  /**
   * Returns the value of {@code key}, first adding what {@code function} makes of the key if it is
   * absent. If that is the missing value, nothing is added.
   */
  public final long computeIfAbsent(long key, LongUnaryOperator function) {
    notNull("function", function);
    long present = get(key);
    if (present != missing) {
      return present;
    }
    long value = function.applyAsLong(key);
    if (value == missing) {
      return missing;
    }
    long winner = insert(key, value, true);
    return winner == missing ? value : winner;
  }

  /**
   * Sets the value of {@code key} to what {@code function} makes of the key and its value, and
   * returns that. The missing value stands for "absent", both ways.
   */
  public final long compute(long key, LongBinaryOperator function) {
    notNull("function", function);
    for (int failures = 0; ; failures++) {
      long before = get(key);
      long after = apply(failures, key, function, key, before);
      if (transition(key, before, after)) {
        return after;
      }
    }
  }

  /**
   * Adds {@code key} with {@code value}, or sets it to what {@code function} makes of its present
   * value and {@code value}. Returns the new value. The missing value removes the key.
   */
  public final long merge(long key, long value, LongBinaryOperator function) {
    storable(value);
    notNull("function", function);
    for (int failures = 0; ; failures++) {
      long before = get(key);
      long after = before == missing ? value : apply(failures, key, function, before, value);
      if (transition(key, before, after)) {
        return after;
      }
    }
  }

  /** Runs the function of a retry loop whose attempts have failed so many times. */
  private long apply(int failures, long key, LongBinaryOperator function, long left, long right) {
    return RecursionGuard.mustWatch(failures)
        ? calls.access.guard.watch(key, () -> function.applyAsLong(left, right))
        : function.applyAsLong(left, right);
  }

  /** A compare-and-set in which either side may be "absent". */
  private boolean transition(long key, long before, long after) {
    if (before != missing) {
      return update(key, before, after) == before;
    }
    return after == missing || insert(key, after, true) == missing;
  }

  private boolean updateIfEqual(long key, long expected, long value) {
    return expected == missing
        ? calls.updateIfEqual(key, expected, value)
        : update(key, expected, value) == expected;
  }

  /** Does {@link LongCalls#insert}. */
  abstract long insert(long key, long value, boolean onlyIfAbsent);

  /** Does {@link LongCalls#update}. */
  abstract long update(long key, long expected, long value);

  private static int batchLength(long[] keys, long[] values) {
    int count = notNull("keys", keys).length;
    Arguments.inRange("values.length", notNull("values", values).length, count, Integer.MAX_VALUE);
    return count;
  }

  private long storable(long value) {
    if (value == missing) {
      throw calls.unstorable();
    }
    return value;
  }
}
