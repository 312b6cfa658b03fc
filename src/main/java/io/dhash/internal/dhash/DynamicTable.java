package io.dhash.internal.dhash;

import io.dhash.internal.chain.Nodes;
import io.dhash.internal.engine.LongEngine;
import io.dhash.internal.iteration.KeySource;
import io.dhash.internal.memory.RegionFull;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.table.TableShape;
import java.util.function.LongConsumer;

/**
 * Lookup, insert and delete of "DHASH: Dynamic Non-Blocking Hash Tables" (Wang, Liu, Fu, Xiao and
 * Tian). {@link DhashRebuild} is the other half. Every method is lock-free.
 *
 * <p>A rebuild takes each node through three places: the old table, a hazard slot, the new table.
 * The node enters each before it leaves the one before, and a search looks in the same order. So a
 * search finds every node that is alive throughout. A slow one may find the new table being rebuilt
 * in its turn, and simply goes on, which is why a rebuild waits for no reader.
 *
 * <p>Three rules keep a key in one node:
 *
 * <ol>
 *   <li>An insert succeeds only in a lane that no rebuild has reached; see {@link Dcss}.
 *   <li>Before it goes on to the new table, a writer decides the inserts on its path in the old.
 *   <li>A writer that finds the key dead marks its node, wherever it is, before adding another.
 * </ol>
 *
 * <p>An update or a removal takes effect at a CAS on the node's value, which works in flight too.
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

  /** Ends a rebuild. The header comes first, so that the next rebuild's store cannot overtake. */
  void setCurrent(Table next) {
    header.setCurrent(next);
    current = next;
  }

  /** Returns the value of a key, or the missing value. Writes nothing. */
  long lookup(ThreadRecord thread, long key) {
    long node = find(thread, key);
    return node == 0 ? missing : Nodes.value(node);
  }

  /** Returns a node of the key that was alive during this call, or 0. Writes nothing. */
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
   * Does {@link KeySource#listRange}. It looks in the three places in the same order as {@link
   * #find}, and so meets every node of the range that is alive throughout.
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

  /** Adds the key and returns 0, or returns a node of it that was alive during this call. */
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
      // In a rebuild, the seek may have missed the key as it moved. Then no memory is needed.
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

  /** Like {@link #find}, for a writer: it tidies up on its way, and remembers where it stopped. */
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

  /** Takes a node that the caller has located and killed out of its list. */
  void delete(DhashContext context, long key, long node) {
    if (!buckets.delete(context, current, node)) {
      tidy(context, key);
    }
  }

  /**
   * Unlinks the key's dead node, wherever it is. The removal has taken effect, so this is quiet.
   */
  void tidy(DhashContext context, long key) {
    try {
      locate(context, key);
    } catch (RuntimeException fromUsersHash) {
      // A table whose hash rejects the key holds no node of it, and the mover drops dead nodes.
    }
  }

  /**
   * Searches one table, and its hazard slot.
   *
   * @param rebuilding as read before this call: only a later seek is sure to meet every insert that
   *     can still succeed here
   */
  private long seek(DhashContext context, Table table, long bucket, boolean rebuilding, long key) {
    if (rebuilding && table.isMoved(bucket)) {
      return 0;
    }
    long node = buckets.seek(context, table, table.head(bucket), key);
    return node != 0 || !rebuilding ? node : seekInHazard(table, bucket, key);
  }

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
