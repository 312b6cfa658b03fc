package io.dhash.internal.dhash;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.iteration.KeySource;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.TableShape;
import java.util.function.LongConsumer;

/**
 * Lookup, delete and insert across the tables of a map: Algorithms 4, 5 and 6 of "DHASH: Dynamic
 * Non-Blocking Hash Tables". {@link DhashRebuild} is the other half. This class adds no waiting of
 * its own, so every method is lock-free if the {@link Buckets} are.
 *
 * <p>A rebuild takes each node through three places: the old table, a hazard slot and the new
 * table. The node enters each place before it leaves the previous one, and a search looks in the
 * same order. So a search finds every node that is alive throughout. A slow search may find that
 * the new table is being rebuilt in its turn. It then goes on to the next one, which is why a
 * rebuild need not wait for readers.
 *
 * <p>Three rules ensure that a key has at most one live node:
 *
 * <ol>
 *   <li>An insert succeeds only in a lane that no rebuild has reached; see {@link Dcss}.
 *   <li>Before a writer goes on to the new table, it sees every insert on its path through the old
 *       table decided, so none of them can add the key later.
 *   <li>A writer that finds a dead node of its key marks that node, wherever it is, before adding
 *       another. A mover therefore cannot link the old node beside the new one.
 * </ol>
 *
 * <p>An update or a removal takes effect at a CAS on the node's value, which also works while the
 * node is in flight. {@link DhashEngine} makes that CAS on the node that this class has found.
 */
final class DynamicTable {
  private final Buckets buckets;
  private final Header header;
  private final long missing;
  private volatile Table current;

  DynamicTable(Buckets buckets, Header header, Table first, long missing) {
    this.buckets = buckets;
    this.header = header;
    this.missing = missing;
    this.current = first;
    header.setCurrent(first);
  }

  /** The oldest table that may hold a node. */
  Table current() {
    return current;
  }

  /**
   * Ends a rebuild. The header, which native readers use, is written first. The next rebuild can
   * begin once {@code current} is set, and its store to the header must come after this one.
   */
  void setCurrent(Table next) {
    header.setCurrent(next);
    current = next;
  }

  /** Returns the value of a key, or the missing value. Writes nothing. */
  long lookup(ThreadRecord thread, long key) {
    long node = find(thread, key);
    return node == 0 ? missing : Nodes.value(node);
  }

  /**
   * Returns a node of the key that was alive during this call, or 0 (Algorithm 4). Writes nothing.
   */
  long find(ThreadRecord thread, long key) {
    Table table = current;
    while (true) {
      long bucket = table.bucket(thread, key);
      DhashRebuild rebuild = table.begunRebuild(bucket);
      if (rebuild == null || !table.isMoved(bucket)) {
        long node = buckets.find(table, table.head(bucket), key);
        if (isAlive(node)) {
          return node;
        }
        // Read the guard again, since the lane may have begun to move during the search.
        rebuild = table.begunRebuild(bucket);
        if (rebuild == null) {
          return 0;
        }
        node = inHazard(table, bucket, key);
        if (isAlive(node)) {
          return node;
        }
      }
      table = rebuild.target();
    }
  }

  /**
   * Implements {@link KeySource#listRange}. It looks in the three places in the same order as
   * {@link #find}, and so meets every node of the range that is alive throughout.
   */
  boolean listRange(
      DhashContext context, TableShape order, long first, long last, LongConsumer keys) {
    for (Table table = current; table != null; ) {
      if (!table.shape.hashesLike(order) || !table.strays.isEmpty()) {
        return false;
      }
      long start = table.bucketOfHash(first);
      long end = table.bucketOfHash(last) + 1;
      BatchLookup.prefetchBuckets(
          context, table, start, (int) Math.min(end - start, LongEngine.BATCH));
      Table next = null;
      for (long bucket = start; bucket < end; bucket++) {
        buckets.forEachKey(table, table.head(bucket), keys);
        DhashRebuild rebuild = table.begunRebuild(bucket);
        if (rebuild != null) {
          long inFlight = table.hazard(bucket);
          if (inFlight != 0) {
            keys.accept(Nodes.key(inFlight));
          }
          next = rebuild.target();
        }
      }
      table = next;
    }
    return true;
  }

  /**
   * Adds the key and returns 0, or returns a node of the key that was alive during this call
   * (Algorithm 6). Unlike the paper, it uses the guarded insert in the new table too, since that
   * table may be under a rebuild of its own by now.
   */
  long insert(DhashContext context, long key, long value) {
    Table table = current;
    while (true) {
      long bucket = table.bucket(context, key);
      DhashRebuild rebuild = table.begunRebuild(bucket);
      long node = seek(context, table, bucket, rebuild != null, key);
      if (node != 0) {
        return node;
      }
      if (rebuild != null) {
        table = rebuild.target();
      } else if (tryInsert(context, table, bucket, key, value)) {
        return 0;
      }
    }
  }

  private boolean tryInsert(DhashContext context, Table table, long bucket, long key, long value) {
    boolean inserted = false;
    context.countInsert();
    try {
      inserted = buckets.insert(context, table, key, value);
    } catch (RegionFull full) {
      // If a rebuild has reached the lane, the seek may have missed the key as it moved. The put
      // would then need no memory, so search again instead of failing.
      if (table.begunRebuild(bucket) == null) {
        throw full;
      }
    } finally {
      if (!inserted) {
        context.uncountInsert();
      }
    }
    return inserted;
  }

  /**
   * Like {@link #find}, but for a writer: the search of Algorithm 5. It unlinks dead nodes of the
   * key on its way, and records where it stopped in the context. If the lane began to move during a
   * search that missed, it searches again.
   */
  long locate(DhashContext context, long key) {
    Table table = current;
    while (true) {
      long bucket = table.bucket(context, key);
      DhashRebuild rebuild = table.begunRebuild(bucket);
      long node = seek(context, table, bucket, rebuild != null, key);
      if (node != 0) {
        return node;
      }
      if (rebuild != null) {
        table = rebuild.target();
      } else if (table.begunRebuild(bucket) == null) {
        return 0;
      }
    }
  }

  /**
   * Unlinks a node that the caller has found with {@link #locate} and has made dead. This is the
   * rest of Algorithm 5, but here the removal has already taken effect.
   */
  void delete(DhashContext context, long key, long node) {
    if (!buckets.delete(context, current, node)) {
      tidy(context, key);
    }
  }

  /**
   * Unlinks the key's dead node, wherever it is. The removal has already taken effect and must be
   * reported as a success, so an exception from a user's hash is ignored.
   */
  void tidy(DhashContext context, long key) {
    try {
      locate(context, key);
    } catch (RuntimeException fromUsersHash) {
      // A table whose hash rejects the key holds no node of it, and the mover drops dead nodes.
    }
  }

  /**
   * Searches one table for a writer, and then the lane's hazard slot if the lane is moving.
   *
   * @param rebuilding whether the lane's guard was set before this call. Only a search that starts
   *     after that is sure to meet every insert that can still succeed in this table.
   */
  private long seek(DhashContext context, Table table, long bucket, boolean rebuilding, long key) {
    if (rebuilding && table.isMoved(bucket)) {
      return 0;
    }
    long node = buckets.seek(context, table, table.head(bucket), key);
    return node != 0 || !rebuilding ? node : seekInHazard(table, bucket, key);
  }

  /** Returns the key's node if it is in flight and alive. A dead one is marked (rule 3). */
  private long seekInHazard(Table table, long bucket, long key) {
    long node = inHazard(table, bucket, key);
    if (node == 0 || isAlive(node)) {
      return node;
    }
    buckets.mark(node);
    return 0;
  }

  private static long inHazard(Table table, long bucket, long key) {
    long node = table.hazard(bucket);
    return node != 0 && Nodes.key(node) == key ? node : 0;
  }

  private boolean isAlive(long node) {
    return node != 0 && Nodes.value(node) != missing;
  }
}
