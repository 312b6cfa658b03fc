package io.dhash.bench.baseline;

import io.dhash.LongHash;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.hash.Seeds;

/**
 * How keys map to buckets: by the top bits of a hash, as in the library.
 *
 * @param shift 64 less the number of those bits
 */
public record Layout(LongHash function, long seed, int shift) {
  /** A layout with a random seed. {@code buckets} is a power of two, 2 at least. */
  public static Layout of(LongHash function, long buckets) {
    return new Layout(function, Seeds.next(), 0).resized(buckets);
  }

  public Layout resized(long buckets) {
    if (buckets < 2 || Long.bitCount(buckets) != 1) {
      throw new IllegalArgumentException("buckets must be a power of two, but is " + buckets);
    }
    return new Layout(function, seed, Long.numberOfLeadingZeros(buckets) + 1);
  }

  public Layout reseeded(long newSeed) {
    return new Layout(function, newSeed, shift);
  }

  public long buckets() {
    return 1L << (Long.SIZE - shift);
  }

  public long bucket(long key) {
    return hash(key) >>> shift;
  }

  @SuppressWarnings("ReferenceEquality")
  long hash(long key) {
    return function == LongHash.FAST
        ? FastHash.topBits(key, seed)
        : Hasher.spread(function.hash(key, seed));
  }
}
