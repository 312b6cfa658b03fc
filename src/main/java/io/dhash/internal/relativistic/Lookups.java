package io.dhash.internal.relativistic;

import io.dhash.internal.engine.Hashing;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.hash.Hasher;
import io.dhash.internal.reclaim.Slot;
import io.dhash.internal.table.Nodes;

/** Hashes keys and searches the published table. Every method is wait-free, and writes nothing. */
final class Lookups {
  private final Tables tables;
  private final Chains chains;
  private final Hasher hasher;
  private final boolean usesFastHash;
  private final long seed;
  private final long missing;

  Lookups(Tables tables, Chains chains, Hasher hasher, long seed, long missing) {
    this.tables = tables;
    this.chains = chains;
    this.hasher = hasher;
    this.usesFastHash = hasher.id() == Hasher.FAST.id();
    this.seed = seed;
    this.missing = missing;
  }

  /** This runs a user's hash, so it comes before any lock is taken. */
  long hash(Slot slot, long key) {
    return usesFastHash ? FastHash.topBits(key, seed) : Hashing.spread(slot, hasher, key, seed);
  }

  /** Whether the hash needs no slot, since it is not a user's. */
  boolean hasBuiltInHash() {
    return usesFastHash || !hasher.isCustom();
  }

  long builtInHash(long key) {
    return usesFastHash ? FastHash.topBits(key, seed) : Hashing.spread(hasher, key, seed);
  }

  /** Returns a node that the key had during this call, which may be dead, or 0. */
  long find(long hash, long key) {
    return chains.find(tables.published().head(hash), key);
  }

  long get(long hash, long key) {
    long node = find(hash, key);
    return node == 0 ? missing : Nodes.value(node);
  }

  /** Fetches all heads, and then all first nodes, so that those cache misses overlap. */
  int getAll(Walker walker, long[] keys, long[] values, int from, int to) {
    long[] hashes = walker.batch();
    int count = to - from;
    for (int i = 0; i < count; i++) {
      hashes[i] = hash(walker, keys[from + i]);
    }
    Heads table = tables.published();
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += Nodes.link(table.head(hashes[i]));
    }
    for (int i = 0; i < count; i++) {
      long node = chains.next(table.head(hashes[i]));
      sum += node == 0 ? 0 : Nodes.link(node);
    }
    walker.sink = sum;
    int found = 0;
    for (int i = 0; i < count; i++) {
      long value = get(hashes[i], keys[from + i]);
      values[from + i] = value;
      found += value != missing ? 1 : 0;
    }
    return found;
  }

  /** The nodes that a search for an absent key with this hash would pass, up to {@code limit}. */
  int chainLength(long hash, int limit) {
    return chains.length(tables.published().head(hash), limit);
  }
}
