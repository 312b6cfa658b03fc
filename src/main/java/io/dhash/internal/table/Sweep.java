package io.dhash.internal.table;

import io.dhash.internal.engine.LongEngine;

/**
 * Follows many chains at once, one hop of all of them at a time. No load in a pass depends on
 * another, and no branch on what they return, so their cache misses overlap.
 */
final class Sweep {
  /** At the highest load, under 1% of keys lie deeper in their chains. */
  private static final int HOPS = 4;

  private Sweep() {}

  /**
   * Looks for at most {@link LongEngine#BATCH} keys. As in {@link ChainShortcut}, a node of the key
   * answers a lookup. For the other keys this has only filled the cache.
   *
   * @return a bit for each key whose value is now in the visitor's scratch array
   */
  static long lookUp(Visitor visitor, Table table, long[] keys, int from, int count) {
    if (table.hasher().isCustom()) {
      return 0; // A second call of it could cost more than the miss.
    }
    long[] links = visitor.scratch().links;
    int[] indexes = visitor.scratch().indexes;
    long[] values = visitor.scratch().values;
    for (int i = 0; i < count; i++) {
      indexes[i] = i;
      links[i] = table.head(table.bucket(visitor, keys[from + i]));
    }
    for (int i = 0; i < count; i++) {
      links[i] = Nodes.link(links[i]);
    }
    long answered = 0;
    for (int hop = 0; hop < HOPS; hop++) {
      count = keepFollowable(links, indexes, count);
      touch(visitor, table, links, count);
      for (int i = 0; i < count; i++) {
        int index = indexes[i];
        long node = table.node(links[i]);
        long differs = isNonZero(Nodes.key(node) ^ keys[from + index]);
        links[i] = Nodes.link(node) & -differs;
        values[index] = Nodes.value(node);
        answered |= (differs ^ 1) << index;
      }
    }
    return answered;
  }

  /** Fills the cache for the move of at most {@link LongEngine#BATCH} buckets. */
  static void prepareMove(Visitor visitor, Table source, long first, int count, Table target) {
    Visitor.Scratch scratch = visitor.scratch();
    long[] links = scratch.links;
    long[] keys = scratch.moving;
    for (int i = 0; i < count; i++) {
      links[i] = Nodes.link(source.head(first + i));
    }
    int found = 0;
    while (count > 0) {
      count = Math.min(keepFollowable(links, scratch.indexes, count), keys.length - found);
      touch(visitor, source, links, count);
      for (int i = 0; i < count; i++) {
        long node = source.node(links[i]);
        links[i] = Nodes.link(node);
        keys[found++] = Nodes.key(node);
      }
    }
    // Under the same hash, the new buckets come in order and hold little but what has just moved.
    for (int from = 0; from < found && !target.hashesLike(source); from += LongEngine.BATCH) {
      lookUp(visitor, target, keys, from, Math.min(LongEngine.BATCH, found - from));
    }
  }

  /** Takes the misses in a loop so short that the processor sees far ahead. */
  private static void touch(Visitor visitor, Table table, long[] links, int count) {
    long base = table.base();
    long sum = 0;
    for (int i = 0; i < count; i++) {
      // Both ends, since a node may straddle two cache lines.
      sum += Nodes.link(base + links[i]) + Nodes.value(base + links[i]);
    }
    visitor.sink = sum;
  }

  /** Keeps the links that name a node and have no flag, with their indexes. Returns how many. */
  private static int keepFollowable(long[] links, int[] indexes, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      long link = links[i];
      indexes[kept] = indexes[i];
      links[kept] = link;
      kept += (int) (isNonZero(link & Links.OFFSET) & ~isNonZero(link & Links.FLAGS));
    }
    return kept;
  }

  /** 1 or 0, by arithmetic that the compiler does not turn into a branch. */
  static long isNonZero(long value) {
    return (value | -value) >>> 63;
  }
}
