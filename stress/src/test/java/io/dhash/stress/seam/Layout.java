package io.dhash.stress.seam;

import io.dhash.LongHash;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;

/** How the keys from 1 to {@link #KEYS} fall into buckets. */
public enum Layout {
  /** The default hash, with a seed that puts them all in the first bucket of any small table. */
  COLLIDING,
  /** The default hash, with another seed for each table. */
  SPREAD,
  /** A user's hash, which takes the general path, and gives every key the same bucket. */
  CUSTOM;

  public static final int KEYS = 5;

  /** Keys share a bucket in tables of up to eight. */
  private static final int EQUAL_BITS = 3;

  private static final long COLLIDING_SEED =
      LongStream.iterate(1, seed -> seed + 1).filter(Layout::collides).findFirst().orElseThrow();

  public LongHash hash() {
    return this == CUSTOM ? (_, _) -> 0 : LongHash.FAST;
  }

  long seed(RandomGenerator random) {
    return this == COLLIDING ? COLLIDING_SEED : random.nextLong();
  }

  private static boolean collides(long seed) {
    return LongStream.rangeClosed(1, KEYS)
        .allMatch(key -> Long.numberOfLeadingZeros(LongHash.FAST.hash(key, seed)) >= EQUAL_BITS);
  }
}
