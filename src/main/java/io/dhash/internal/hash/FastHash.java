package io.dhash.internal.hash;

/**
 * The default hash: two multiplications, with the halves of the first product folded together
 * between them. It is not cryptographic, so a map that keeps being flooded switches to SipHash.
 *
 * <p>Two cheaper forms are too weak. A single multiplication would make lookups up to 16% faster,
 * but some multipliers put regular keys into few buckets. A byte reversal in place of the fold
 * saves three instructions, but then some seeds crowd regular keys, and keys that collide under one
 * seed tend to collide under the next.
 */
public final class FastHash {
  /** 2^64 divided by the golden ratio. */
  public static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  /** The fraction of the square root of 3, in 64 bits: odd, and unrelated to the other factor. */
  public static final long ROOT_THREE = 0xBB67AE8584CAA73BL;

  private FastHash() {}

  /** The whole hash, with its best bits folded into the low ones. */
  public static long hash(long key, long seed) {
    long hash = topBits(key, seed);
    return hash ^ (hash >>> 32);
  }

  /** Equal to {@link #hash} in the top 32 bits, which are all that a table uses. */
  public static long topBits(long key, long seed) {
    return topBits(key, seed, ROOT_THREE, GOLDEN_RATIO);
  }

  /**
   * The same function, for a caller that keeps {@link #ROOT_THREE} and {@link #GOLDEN_RATIO} in
   * fields.
   */
  public static long topBits(long key, long seed, long rootThree, long goldenRatio) {
    long keyed = key ^ seed;
    return (keyed * rootThree ^ Math.multiplyHigh(keyed, rootThree)) * goldenRatio;
  }
}
