package io.dhash.internal.table;

import io.dhash.internal.engine.LongEngine;

/**
 * Pulls the heads and nodes of many keys into the cache, one hop of all chains at a time.
 *
 * <p>No load in a pass depends on another, and no branch depends on what they return, so the misses
 * overlap. Nothing here decides anything: the ordinary operations follow, and find their data near.
 */
final class Prefetcher {
  /** At the highest load, under 1% of keys lie deeper in their chains. */
  private static final int HOPS = 3;

  private Prefetcher() {}

  /** Prepares for operations on at most {@link LongEngine#BATCH} keys. */
  static void forKeys(Visitor visitor, Table table, long[] keys, int from, int count) {
    if (table.hasher().isCustom()) {
      return; // A second call could cost more than the miss.
    }
    long[] links = visitor.scratch().links;
    long[] wanted = visitor.scratch().wanted;
    for (int i = 0; i < count; i++) {
      long key = keys[from + i];
      wanted[i] = key;
      links[i] = table.head(table.bucket(visitor, key));
    }
    for (int i = 0; i < count; i++) {
      links[i] = Nodes.link(links[i]);
    }
    long sink = 0;
    for (int hop = 0; hop < HOPS; hop++) {
      count = keepFollowable(table, links, wanted, count);
      for (int i = 0; i < count; i++) {
        long node = table.node(links[i]);
        links[i] = Nodes.link(node) & -isNonZero(Nodes.key(node) ^ wanted[i]);
        sink += Nodes.value(node);
      }
    }
    visitor.sink = sink;
  }

  /** Prepares for the move of at most {@link LongEngine#BATCH} buckets. */
  static void forMove(Visitor visitor, Table source, long firstBucket, int count, Table target) {
    long[] links = visitor.scratch().links;
    long[] keys = visitor.scratch().moving;
    for (int i = 0; i < count; i++) {
      links[i] = Nodes.link(source.head(firstBucket + i));
    }
    int found = 0;
    long sink = 0;
    while (count > 0) {
      count = Math.min(keepFollowable(source, links, links, count), keys.length - found);
      for (int i = 0; i < count; i++) {
        long node = source.node(links[i]);
        links[i] = Nodes.link(node);
        keys[found++] = Nodes.key(node);
        sink += Nodes.value(node);
      }
    }
    visitor.sink = sink;
    for (int from = 0; from < found; from += LongEngine.BATCH) {
      forKeys(visitor, target, keys, from, Math.min(LongEngine.BATCH, found - from));
    }
  }

  /** Keeps the links that name a node of this table, with their companions. Returns how many. */
  private static int keepFollowable(Table table, long[] links, long[] companions, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      long link = links[i];
      companions[kept] = companions[i];
      links[kept] = link;
      long foreign = (link & (Links.GENERATION | Links.DESCRIPTOR)) ^ table.generation();
      kept += (int) (isNonZero(link & Links.OFFSET) & ~isNonZero(foreign));
    }
    return kept;
  }

  /** 1 or 0, by arithmetic that the compiler does not turn into a branch. */
  private static long isNonZero(long value) {
    return (value | -value) >>> 63;
  }
}
