package io.dhash;

import io.dhash.internal.hash.Hasher;

/** A constant of {@link LongHash}, which the engines know and need not guard against. */
final class BuiltInHash implements LongHash {
  private final Hasher hasher;

  BuiltInHash(Hasher hasher) {
    this.hasher = hasher;
  }

  static Hasher hasherOf(LongHash hash) {
    return hash instanceof BuiltInHash builtIn ? builtIn.hasher : Hasher.custom(hash::hash);
  }

  @Override
  public long hash(long key, long seed) {
    return hasher.function().applyAsLong(key, seed);
  }

  @Override
  public String toString() {
    return hasher.name();
  }
}
