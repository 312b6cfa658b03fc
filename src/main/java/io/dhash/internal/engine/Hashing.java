package io.dhash.internal.engine;

import io.dhash.internal.hash.Hasher;
import io.dhash.internal.reclaim.Slot;

/** Runs the hashes that a table does not inline. */
public final class Hashing {
  private Hashing() {}

  /** A hash whose top bits make a good bucket number. A user's may throw, or call the map. */
  public static long spread(Slot slot, Hasher hasher, long key, long seed) {
    return hasher.isCustom()
        ? Hasher.spread(slot.callOut(hasher.function(), key, seed))
        : spread(hasher, key, seed);
  }

  /** The same for a hash that is built in. */
  public static long spread(Hasher hasher, long key, long seed) {
    return Hasher.spread(hasher.function().applyAsLong(key, seed));
  }
}
