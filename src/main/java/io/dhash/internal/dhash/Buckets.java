package io.dhash.internal.dhash;

import java.util.function.LongConsumer;

/**
 * The set algorithm inside a bucket (the paper's Algorithm 1). {@link DynamicTable} and {@link
 * DhashRebuild} reach the lists only through this interface.
 *
 * <p>A bucket is identified by its table and the address of its head. A node is identified by its
 * address, and 0 means no node. A bucket never holds two nodes of one key. Each implementation
 * states its progress guarantees.
 */
interface Buckets {
  /** Returns the node of a key, which may be dead, or 0. Writes nothing. */
  long find(Table table, long head, long key);

  /**
   * The search of a writer. Returns the key's node, which was alive at some moment of this call, or
   * 0. It unlinks any dead node of the key, and does not return while an insert of the key that it
   * has met is undecided. It records where it stopped in the context.
   */
  long seek(DhashContext context, Table table, long head, long key);

  /**
   * Adds a node at the position where the last {@link #seek} found none (the paper's {@code
   * list_insert_dcss}). Returns false if that position has changed or a rebuild has reached the
   * bucket's lane. Throws {@code RegionFull} if there is no memory.
   */
  boolean insert(DhashContext context, Table table, long key, long value);

  /** Marks a dead node, in a list or in flight, so that no mover links it from now on. */
  void mark(long node);

  /**
   * Marks a dead node, and tries to unlink and retire it at the position of the last {@link #seek}.
   * If this returns false, the next seek for the key, or the node's mover, does that instead.
   */
  boolean delete(DhashContext context, Table table, long node);

  /**
   * Allocates what a mover will need on the Java heap, so that no {@code OutOfMemoryError} can
   * strike between {@link #detach} and the end of the move.
   */
  void prepareMover(DhashContext context);

  /**
   * Returns the first live node of a bucket whose lane has begun to move, or 0 if it is empty. Dead
   * nodes before it are unlinked and retired.
   */
  long first(DhashContext context, Table table, long head);

  /**
   * Sets {@code IN_HAZARD} on the node that {@link #first} returned, and unlinks it. Returns false
   * if another thread got in the way, usually by removing the node. The mover then calls {@link
   * #first} again.
   */
  boolean detach(Table table, long head, long node);

  /**
   * Links a detached node into a bucket of the next table. Returns false if the node has been
   * marked as removed. It is then in no list, and the caller must {@link #retire} it.
   */
  boolean attach(DhashContext context, Table table, long head, long node);

  /** Hands a node that is in no list to the allocator, which reuses it after a grace period. */
  void retire(DhashContext context, long node);

  /**
   * Reports the key of every node that stays in the bucket throughout the call. It may also report
   * other keys, and the same key twice. Writes nothing.
   */
  void forEachKey(Table table, long head, LongConsumer keys);

  /** Counts the nodes in a bucket, up to {@code limit}. A rebuild can make it count too few. */
  int length(Table table, long head, int limit);

  /**
   * Whether there is memory for what one more thread record needs in order to insert, apart from
   * its nodes. For the lock-free list that is a DCSS descriptor.
   */
  boolean canEquipAnother();

  /**
   * Given a set of nodes that the caller has seen in use, returns those whose insert may still be
   * under way. Each of the others is or was linked, or is dead. In both bit sets, bit {@code i}
   * stands for the i-th node from the address {@code first}.
   */
  long mayBeUndecided(long first, long inUse);
}
