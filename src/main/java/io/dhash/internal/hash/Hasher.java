package io.dhash.internal.hash;

import io.dhash.internal.layout.Layout.Hash;
import java.util.function.LongBinaryOperator;

/**
 * A hash function as the tables see it.
 *
 * @param id what native readers know the function by
 * @param name what reports call it
 * @param function maps a key and a seed to a hash
 */
public record Hasher(int id, String name, LongBinaryOperator function) {
  public static final Hasher FAST = new Hasher(Hash.FAST, "FAST", FastHash::hash);
  public static final Hasher JENKINS = new Hasher(Hash.JENKINS, "JENKINS", Jenkins::hash);
  public static final Hasher SIPHASH = new Hasher(Hash.SIPHASH, "SIPHASH", SipHash::hash);

  /** Wraps a user's function, which may be slow, throw, or call the map. */
  public static Hasher custom(LongBinaryOperator function) {
    return new Hasher(Hash.CUSTOM, "custom", function);
  }

  public boolean isCustom() {
    return id == Hash.CUSTOM;
  }

  /**
   * Makes the top bits of a hash a good bucket number. The multiplication carries the low bits up,
   * for functions that fill only those, such as the identity or a 32-bit hash.
   */
  public static long spread(long hash) {
    return hash * FastHash.GOLDEN_RATIO;
  }
}
