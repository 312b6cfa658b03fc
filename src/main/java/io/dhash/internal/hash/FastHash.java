package io.dhash.internal.hash;

/**
 * The default hash: multiply, reverse the bytes, multiply. Both factors come from the seed.
 *
 * <p>The first two steps permute the keys and break up regular ones. The last is multiply-shift
 * hashing, so over random factors any two keys share their top {@code n} bits with a probability of
 * at most 2 / 2^n. It is not cryptographic: a map that keeps being flooded leaves it for SipHash.
 */
public final class FastHash {
  /** 2^64 divided by the golden ratio. */
  static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  private FastHash() {}

  /** The whole hash, good in all of its bits. */
  public static long hash(long key, long seed) {
    long hash = topBits(key, firstFactor(seed), secondFactor(seed));
    return hash ^ (hash >>> 32);
  }

  /** Equal to {@link #hash} in the top 32 bits, which are all that a table uses. */
  public static long topBits(long key, long firstFactor, long secondFactor) {
    return Long.reverseBytes(key * firstFactor) * secondFactor;
  }

  public static long firstFactor(long seed) {
    return scramble(seed + GOLDEN_RATIO) | 1;
  }

  public static long secondFactor(long seed) {
    return scramble(seed + 2 * GOLDEN_RATIO) | 1;
  }

  /** SplitMix64's output function, so that seeds such as 0 and 1 give good factors too. */
  private static long scramble(long bits) {
    bits = (bits ^ (bits >>> 30)) * 0xBF58476D1CE4E5B9L;
    bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
    return bits ^ (bits >>> 31);
  }
}
