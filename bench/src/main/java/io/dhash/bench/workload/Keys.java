package io.dhash.bench.workload;

import io.dhash.bench.store.Client;
import io.dhash.bench.store.Store;
import java.util.function.LongUnaryOperator;

/**
 * Keys and values as functions of an index. A workload needs no array of keys, which would add a
 * cache miss to each operation, and it knows every right answer.
 */
public final class Keys {
  /** A value is its index above these bits, and a revision in them. */
  private static final int REVISION_BITS = 8;

  /** Keeps values out of the cache of {@link Long#valueOf}. */
  private static final long FIRST_VALUE = 1024;

  private Keys() {}

  /** A well-mixed key. Each step can be undone, so no two indexes share one. */
  public static long mixed(long index) {
    long key = (index + 1) * 0xD6E8FEB86659FD93L;
    key = (key ^ (key >>> 32)) * 0xBF58476D1CE4E5B9L;
    return key ^ (key >>> 32);
  }

  /** A key as an exchange would issue it. */
  public static long sequential(long index) {
    return 1_000_000_000 + index;
  }

  /** The first value of an index. */
  public static long value(long index) {
    return (index << REVISION_BITS) + FIRST_VALUE;
  }

  /** Another value of that index, chosen by the state of a generator. */
  public static long revised(long index, long random) {
    return value(index) + (random >>> (Long.SIZE - REVISION_BITS));
  }

  /** The next state of a linear congruential generator, with Knuth's constants. */
  public static long next(long random) {
    return random * 6364136223846793005L + 1442695040888963407L;
  }

  /** A number below {@code bound}, from the generator's top bits, which are its good ones. */
  public static long below(long random, int bound) {
    return ((random >>> 32) * bound) >>> 32;
  }

  /** Throws unless the map gave the expected answer. */
  public static void check(long answer, long expected) {
    if (answer != expected) {
      throw wrong(answer, expected);
    }
  }

  /** Throws unless an operation had the expected outcome. */
  public static void check(boolean asExpected) {
    if (!asExpected) {
      throw new IllegalStateException("the map answered otherwise than expected");
    }
  }

  /** Throws unless the answer is some revision of the value of {@code index}. */
  public static void checkRevision(long answer, long index) {
    if ((answer - FIRST_VALUE) >>> REVISION_BITS != index) {
      throw wrong(answer, value(index));
    }
  }

  /** Adds the indexes below {@code count}, and waits until the map is at rest. */
  public static void fill(Store store, int count, LongUnaryOperator keyOf) {
    try (Client client = store.client()) {
      for (int index = 0; index < count; index++) {
        check(client.put(keyOf.applyAsLong(index), value(index)), Client.MISSING);
      }
    }
    store.settle();
  }

  private static IllegalStateException wrong(long answer, long expected) {
    return new IllegalStateException("the map answered " + answer + " in place of " + expected);
  }
}
