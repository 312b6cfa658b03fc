package io.dhash.internal.dhash;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.memory.Bits;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Prefetch;

/**
 * Searches many chains together, advancing all of them by one node in each pass. Within a pass no
 * load depends on another, and no branch depends on what was loaded, so the cache misses overlap.
 * It serves {@code getAll}, and prefetches for {@code putAll}, movers and iteration. Every method
 * is wait-free and writes nothing to the table.
 */
final class BatchLookup {
  /**
   * How many nodes of each chain are examined. At the highest load, fewer than 1% of keys lie
   * deeper. Stopping after two and looking up the remaining keys one by one is 4% slower.
   */
  private static final int HOPS = 4;

  private BatchLookup() {}

  /**
   * Looks for at most {@link LongEngine#BATCH} keys. As in {@link DhashFastPath}, any node that
   * holds the key answers its lookup. A miss proves nothing, so the caller must look up the other
   * keys itself, and will find their chains in the cache.
   *
   * @return a bit for each key whose value is now in the context's scratch array
   */
  static long lookUp(DhashContext context, Table table, long[] keys, int from, int count) {
    if (table.shape.hasher().isCustom()) {
      // The caller would hash some keys again, and a user's hash can cost more than a cache miss.
      return 0;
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

  /**
   * Prefetches what writers of at most {@link LongEngine#BATCH} keys will read: each chain up to
   * the place of its key's tag.
   */
  static void prepareWrites(DhashContext context, Table table, long[] keys, int from, int count) {
    if (table.shape.hasher().isCustom()) {
      return;
    }
    long[] links = context.scratch().links;
    int[] indexes = context.scratch().indexes;
    for (int i = 0; i < count; i++) {
      links[i] = table.head(table.bucket(context, keys[from + i]));
      indexes[i] = from + i;
    }
    context.sink = Prefetch.words(links, count);
    long origin = 0; // The first pass reads heads by their addresses, and later ones nodes.
    for (int hop = 0, left = count; hop < HOPS && left > 0; hop++, origin = table.base()) {
      int kept = 0;
      for (int i = 0; i < left; i++) {
        long link = Nodes.link(origin + links[i]);
        kept =
            keep(
                Links.orNone(link, Links.tagOf(keys[indexes[i]])),
                indexes[i],
                links,
                indexes,
                kept);
      }
      left = kept;
      touch(context, table, links, left);
    }
  }

  /**
   * Appends a link to the work list if it names a node, without a branch. Returns the new length of
   * the list.
   */
  private static int keep(long link, int index, long[] links, int[] indexes, int kept) {
    links[kept] = link;
    indexes[kept] = index;
    // The sign bit is Links.HAS_NEXT.
    return kept + (int) (link >>> 63);
  }

  /**
   * Prefetches what a mover will touch in at most {@link LongEngine#BATCH} buckets: their nodes,
   * and the chains of the target that those nodes will join.
   */
  static void prepareMove(DhashContext context, Table source, long first, int count, Table target) {
    int found = prefetchBuckets(context, source, first, count);
    long[] keys = context.scratch().moving;
    // Under the same hash, the target's buckets are written in order and hold little but the nodes
    // that have just moved, so they need no prefetch.
    for (int from = 0;
        from < found && !target.shape.hashesLike(source.shape);
        from += LongEngine.BATCH) {
      lookUp(context, target, keys, from, Math.min(LongEngine.BATCH, found - from));
    }
  }

  /**
   * Prefetches the nodes of at most {@link LongEngine#BATCH} buckets. It copies their keys to the
   * context's scratch array, as far as they fit, and returns how many it copied.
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
