package io.dhash.internal.table;

import io.dhash.internal.hash.FastHash;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.reclaim.ThreadRecord;

/**
 * What decides the bucket of each key: the size of a table, its hash function and the seed. The top
 * bits of a hash are the bucket's number, so a resize under the same hash keeps the keys in order.
 *
 * @param buckets a power of two, from 2 to 2^32. In an open-addressing table, a slot is a bucket.
 */
public record TableShape(long buckets, Hasher hasher, long seed) {
  /**
   * Hashes a key. Only the top 32 bits of the result are well mixed. A user's hash function may
   * throw, or call the map.
   */
  public long hash(ThreadRecord thread, long key) {
    return hasher.isCustom()
        ? Hasher.spread(thread.invokeUserCode(hasher.function(), key, seed))
        : builtInHash(key);
  }

  /** Like {@link #hash}, for a shape whose hash is not a user's, and so needs no thread record. */
  public long builtInHash(long key) {
    return usesFastHash()
        ? FastHash.topBits(key, seed)
        : Hasher.spread(hasher.function().applyAsLong(key, seed));
  }

  /** Whether the hash is the default one, which the fast paths compute inline. */
  public boolean usesFastHash() {
    return hasher.id() == Hasher.FAST.id();
  }

  /** By how many bits a hash is shifted right to give a bucket's number. */
  public int shift() {
    return Long.SIZE - Long.numberOfTrailingZeros(buckets);
  }

  /** Whether both give every key the same hash, whatever their sizes. */
  public boolean hashesLike(TableShape other) {
    return seed == other.seed && hasher.equals(other.hasher);
  }
}
