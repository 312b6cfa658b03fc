package io.dhash;

import io.dhash.internal.hash.Hasher;
import java.util.function.LongBinaryOperator;

/** A constant of {@link LongHash}, which the engines know and need not guard against. */
final class BuiltInHash implements LongHash {
  private final Hasher hasher;

  BuiltInHash(Hasher hasher) {
    this.hasher = hasher;
  }

  static Hasher hasherOf(LongHash hash) {
    return hash instanceof BuiltInHash builtIn ? builtIn.hasher : Hasher.custom(new Custom(hash));
  }

  /** Unlike two method references, two of these are equal if their hashes are. */
  private record Custom(LongHash hash) implements LongBinaryOperator {
    @Override
    public long applyAsLong(long key, long seed) {
      return hash.hash(key, seed);
    }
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
