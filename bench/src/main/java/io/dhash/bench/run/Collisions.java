package io.dhash.bench.run;

import io.dhash.LongHash;
import java.util.stream.LongStream;

/** Keys that an attacker would choose. They are even; ordinary keys in a flood are odd. */
public final class Collisions {
  private Collisions() {}

  /** Searches for keys that share a bucket, which dhash picks by the top bits of the hash. */
  public static long[] forDhash(long seed, long buckets, int count) {
    int shift = Long.numberOfLeadingZeros(buckets) + 1;
    // A rebuild would reach the first bucket at once, and the last one only at its end.
    long bucket = buckets / 2;
    long[] keys = new long[count];
    long last = 0;
    for (int i = 0; i < count; i++) {
      last = nextIn(bucket, last, seed, shift);
      keys[i] = last;
    }
    return keys;
  }

  /** No search is needed here: {@link Long#hashCode} is 0 whenever a key's halves are equal. */
  public static long[] forHashCode(int count) {
    return LongStream.rangeClosed(1, count).map(i -> 2 * i * 0x1_0000_0001L).toArray();
  }

  private static long nextIn(long bucket, long after, long seed, int shift) {
    long key = after + 2;
    while (LongHash.FAST.hash(key, seed) >>> shift != bucket) {
      key += 2;
    }
    return key;
  }
}
