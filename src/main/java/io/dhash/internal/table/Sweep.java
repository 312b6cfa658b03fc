package io.dhash.internal.table;

import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.memory.Bits;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.memory.Touch;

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
      links[i] = table.head(table.bucket(visitor, keys[from + i]));
    }
    visitor.sink = Touch.words(links, count);
    int left = 0;
    for (int i = 0; i < count; i++) {
      left = keep(Nodes.link(links[i]), i, links, indexes, left);
    }
    long base = table.base();
    long answered = 0;
    for (int hop = 0; hop < HOPS && left > 0; hop++) {
      touch(visitor, table, links, left);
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
  static void prepareMove(Visitor visitor, Table source, long first, int count, Table target) {
    Visitor.Scratch scratch = visitor.scratch();
    long[] links = scratch.links;
    long[] keys = scratch.moving;
    int left = 0;
    for (int i = 0; i < count; i++) {
      left = keep(Nodes.link(source.head(first + i)), i, links, scratch.indexes, left);
    }
    int found = 0;
    while ((left = Math.min(left, keys.length - found)) > 0) {
      touch(visitor, source, links, left);
      int kept = 0;
      for (int i = 0; i < left; i++) {
        long node = source.node(links[i]);
        keys[found++] = Nodes.key(node);
        kept = keep(Nodes.link(node), i, links, scratch.indexes, kept);
      }
      left = kept;
    }
    // Under the same hash, the new buckets come in order and hold little but what has just moved.
    for (int from = 0; from < found && !target.hashesLike(source); from += LongEngine.BATCH) {
      lookUp(visitor, target, keys, from, Math.min(LongEngine.BATCH, found - from));
    }
  }

  /** Like {@link Touch#words}, for the nodes that these links name. */
  private static void touch(Visitor visitor, Table table, long[] links, int count) {
    long base = table.base();
    long sum = 0;
    for (int i = 0; i < count; i++) {
      // Both ends, since a node may straddle two cache lines.
      long node = base + links[i];
      sum += Memory.loadPlain(node, Nodes.LINK) + Memory.loadPlain(node, Nodes.VALUE);
    }
    visitor.sink = sum;
  }
}
