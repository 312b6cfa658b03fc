package io.dhash.internal.relativistic;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.hash.FastHash;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.TableShape;

/**
 * Hashes keys and searches the published table. Every method is wait-free and writes nothing to the
 * table. The hash and its seed are those of the first table, since they never change.
 */
final class Lookups {
  private final Tables tables;
  private final Chains chains;
  private final TableShape shape;
  private final boolean usesFastHash;
  private final long seed;
  private final long missing;

  Lookups(Tables tables, Chains chains, long missing) {
    this.tables = tables;
    this.chains = chains;
    this.shape = tables.published().shape;
    this.usesFastHash = shape.usesFastHash();
    this.seed = shape.seed();
    this.missing = missing;
  }

  /** Hashes a key. This may run a user's hash function, so call it before taking any lock. */
  long hash(ThreadRecord thread, long key) {
    return usesFastHash ? FastHash.topBits(key, seed) : shape.hash(thread, key);
  }

  /**
   * Whether the hash is not a user's, so that {@link #builtInHash} can compute it without a thread
   * record.
   */
  boolean hasBuiltInHash() {
    return usesFastHash || !shape.hasher().isCustom();
  }

  long builtInHash(long key) {
    return usesFastHash ? FastHash.topBits(key, seed) : shape.builtInHash(key);
  }

  /** Returns a node that the key had during this call, which may be dead, or 0. */
  long find(long hash, long key) {
    return chains.find(tables.published().head(hash), key);
  }

  long get(long hash, long key) {
    long node = find(hash, key);
    return node == 0 ? missing : Nodes.value(node);
  }

  /**
   * Prefetches all the heads and then all the first nodes, so that those cache misses overlap.
   * Returns the hashes of the keys.
   */
  long[] prefetch(RelativisticContext context, long[] keys, int from, int count) {
    long[] hashes = context.batch();
    for (int i = 0; i < count; i++) {
      hashes[i] = hash(context, keys[from + i]);
    }
    Table table = tables.published();
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += Nodes.link(table.head(hashes[i]));
    }
    for (int i = 0; i < count; i++) {
      long node = chains.next(table.head(hashes[i]));
      sum += node == 0 ? 0 : Nodes.link(node);
    }
    context.sink = sum;
    return hashes;
  }

  int getAll(RelativisticContext context, long[] keys, long[] values, int from, int to) {
    int count = to - from;
    long[] hashes = prefetch(context, keys, from, count);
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
