package io.dhash.internal.dhash;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.memory.Bits;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Prefetch;

/**
 * Follows many chains at once, one hop of all of them at a time. No load in a pass depends on
 * another, and no branch on what they return, so their cache misses overlap.
 */
final class BatchLookup {
  /** At the highest load, under 1% of keys lie deeper in their chains. */
  private static final int HOPS = 4;

  private BatchLookup() {}

  /**
   * Looks for at most {@link LongEngine#BATCH} keys. As in {@link DhashFastPath}, a node of the key
   * answers a lookup. For the other keys this has only filled the cache.
   *
   * @return a bit for each key whose value is now in the context's scratch array
   */
  static long lookUp(DhashContext context, Table table, long[] keys, int from, int count) {
    if (table.shape.hasher().isCustom()) {
      return 0; // A second call of it could cost more than the miss.
    }
    long[] links = context.scratch().links;
    int[] indexes = context.scratch().indexes;
    long[] values = context.scratch().values;
    for (int i = 0; i < count; i++) {
      links[i] = table.head(table.bucket(context, keys[from + i]));
    }
    context.sink = Prefetch.words(links, count);
    int left = 0;
    for (int i = 0; i < count; i++) {
      left = keep(Nodes.link(links[i]), i, links, indexes, left);
    }
    long base = table.base();
    long answered = 0;
    for (int hop = 0; hop < HOPS && left > 0; hop++) {
      touch(context, table, links, left);
      int kept = 0;
      for (int i = 0; i < left; i++) {
        int index = indexes[i];
        long node = base + links[i];
        long differs = Bits.isNonZero(Nodes.key(node) ^ keys[from + index]);
        values[index] = Nodes.value(node);
        answered |= (differs ^ 1) << index;
        kept = keep(Nodes.link(node) & -differs, index, links, indexes, kept);
      }
      left = kept;
    }
    return answered;
  }

  /** Appends a link if it names a node, without a branch. Returns how many there are then. */
  private static int keep(long link, int index, long[] links, int[] indexes, int kept) {
    links[kept] = link;
    indexes[kept] = index;
    return kept + (int) (link >>> 63); // Links.HAS_NEXT
  }

  /** Fills the cache for the move of at most {@link LongEngine#BATCH} buckets. */
  static void prepareMove(DhashContext context, Table source, long first, int count, Table target) {
    int found = prefetchBuckets(context, source, first, count);
    long[] keys = context.scratch().moving;
    // Under the same hash, the new buckets come in order and hold little but what has just moved.
    for (int from = 0;
        from < found && !target.shape.hashesLike(source.shape);
        from += LongEngine.BATCH) {
      lookUp(context, target, keys, from, Math.min(LongEngine.BATCH, found - from));
    }
  }

  /**
   * Fills the cache with the nodes of at most {@link LongEngine#BATCH} buckets. Returns how many of
   * their keys it has left in the context's scratch array.
   */
  static int prefetchBuckets(DhashContext context, Table source, long first, int count) {
    DhashContext.Scratch scratch = context.scratch();
    long[] links = scratch.links;
    long[] keys = scratch.moving;
    int left = 0;
    for (int i = 0; i < count; i++) {
      left = keep(Nodes.link(source.head(first + i)), i, links, scratch.indexes, left);
    }
    int found = 0;
    while ((left = Math.min(left, keys.length - found)) > 0) {
      touch(context, source, links, left);
      int kept = 0;
      for (int i = 0; i < left; i++) {
        long node = source.node(links[i]);
        keys[found++] = Nodes.key(node);
        kept = keep(Nodes.link(node), i, links, scratch.indexes, kept);
      }
      left = kept;
    }
    return found;
  }

  /** Like {@link Prefetch#words}, for the nodes that these links name. */
  private static void touch(DhashContext context, Table table, long[] links, int count) {
    long base = table.base();
    long sum = 0;
    for (int i = 0; i < count; i++) {
      // Both ends, since a node may straddle two cache lines.
      long node = base + links[i];
      sum += Memory.loadPlain(node, Nodes.LINK) + Memory.loadPlain(node, Nodes.VALUE);
    }
    context.sink = sum;
  }
}
