package io.dhash.bench.store;

import org.jspecify.annotations.Nullable;

/**
 * One thread's operations on a {@link Store}. Each write returns the value before it.
 *
 * <p>A benchmark's JVM uses one implementation only, so the compiler inlines these calls.
 */
public interface Client extends AutoCloseable {
  /** Stands for "absent". It is the default of {@code LongMap}. */
  long MISSING = Long.MIN_VALUE;

  long get(long key);

  long put(long key, long value);

  /** Sets the value only if the key is present. */
  long replace(long key, long value);

  long remove(long key);

  /** Looks up every key, in the map's fastest way. */
  default void getAll(long[] keys, long[] values) {
    for (int i = 0; i < keys.length; i++) {
      values[i] = get(keys[i]);
    }
  }

  @Override
  default void close() {}

  /** Turns the answer of a map that boxes into that of a client. */
  static long unbox(@Nullable Long value) {
    return value == null ? MISSING : value;
  }

  /**
   * Boxes a key that the map does not keep. The compiler removes this allocation, which the cache
   * in {@link Long#valueOf} prevents. So a lookup is as cheap as with a key that was boxed
   * beforehand, without the cache miss of fetching one.
   */
  @SuppressWarnings({"deprecation", "BoxedPrimitiveConstructor"})
  static Long transientBox(long key) {
    return new Long(key);
  }
}
