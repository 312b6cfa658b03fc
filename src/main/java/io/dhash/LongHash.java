package io.dhash;

import io.dhash.internal.hash.Hasher;

/**
 * A keyed hash of 64-bit keys.
 *
 * <p>A function of your own must give the same result for the same arguments, on any thread. The
 * map mixes the result once more, so it need not fill all 64 bits. If keys keep colliding after the
 * map has changed the seed, the map changes to {@link #SIPHASH}.
 */
@FunctionalInterface
public interface LongHash {
  /** The default: two multiplications. It is keyed, but not cryptographic. */
  LongHash FAST = new MapBuilder.BuiltInHash(Hasher.FAST);

  /** Bob Jenkins' lookup3 ({@code hashlittle2}) of the key's little-endian bytes. */
  LongHash JENKINS = new MapBuilder.BuiltInHash(Hasher.JENKINS);

  /** SipHash-2-4 of the key's little-endian bytes, for keys that an adversary chooses. */
  LongHash SIPHASH = new MapBuilder.BuiltInHash(Hasher.SIPHASH);

  /** Returns the hash of {@code key} under {@code seed}. */
  long hash(long key, long seed);
}
