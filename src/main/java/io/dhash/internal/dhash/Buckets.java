package io.dhash.internal.dhash;

import java.util.function.LongConsumer;

/**
 * The set algorithm inside a bucket. {@link DynamicTable} and {@link DhashRebuild} know nothing
 * else of it. A bucket is named by its table and the address of its head; a node by its address,
 * with 0 for none. A bucket never holds two nodes of one key.
 */
interface Buckets {
  /** Returns the node of a key, which may be dead. Writes nothing. */
  long find(Table table, long head, long key);

  /**
   * Returns the node of a key, which was alive during this call. Leaves no dead node of the key
   * behind, nor an undecided insert of it, and remembers the position in the context.
   */
  long seek(DhashContext context, Table table, long head, long key);

  /**
   * Adds a node where the last seek found none. Fails if the position has changed or a rebuild has
   * reached its lane, and throws {@code RegionFull} if there is no memory.
   */
  boolean insert(DhashContext context, Table table, long key, long value);

  /** Makes sure that no mover links a dead node from now on, wherever it is. */
  void mark(long node);

  /**
   * Marks a dead node, and tries to unlink and retire it at the position of the last seek. If that
   * fails, a seek for its key or its mover does it.
   */
  boolean delete(DhashContext context, Table table, long node);

  /** Gets what a mover needs, so that nothing from {@link #detach} on can run out of heap. */
  void prepareMover(DhashContext context);

  /** Returns the first live node of a bucket whose rebuild has begun, or 0 if it is empty. */
  long first(DhashContext context, Table table, long head);

  /** Sets IN_HAZARD on the {@link #first} node and unlinks it. Fails if it is being removed. */
  boolean detach(Table table, long head, long node);

  /**
   * Links a detached node into a bucket of the next table. Fails if the node has been marked; then
   * it is in no list, and the caller must {@link #retire} it.
   */
  boolean attach(DhashContext context, Table table, long head, long node);

  void retire(DhashContext context, long node);

  /** Gives the key of each node that stays in the bucket, and maybe others. Writes nothing. */
  void forEachKey(Table table, long head, LongConsumer keys);

  /** Counts the nodes in a bucket, up to {@code limit}. A rebuild can make it count too few. */
  int length(Table table, long head, int limit);

  /** Whether there is memory for what one more slot needs to insert, apart from its nodes. */
  boolean canEquipAnother();

  /**
   * Of some nodes that the caller has seen in use, returns those whose insert may not have ended.
   * The others are or were linked, or are dead. Bit {@code i} is for the i-th node from {@code
   * first}.
   */
  long mayBeUndecided(long first, long inUse);
}
