package io.dhash.bench.baseline;

import io.dhash.internal.memory.Memory;

/**
 * Shalev and Shavit's split-ordered list, which the DHASH paper calls HT-Resizable. All nodes are
 * in one lock-free list, in the order of their hashes, and a bucket is a sentinel in that list. A
 * resize moves nothing: new buckets get their sentinels on first use. The hash can never change.
 *
 * <p>As in the library, a removal takes effect at a CAS on the value, and marking comes after it.
 */
public final class SplitOrderedTable extends Baseline {
  private static final long MAX_BUCKETS = 1 << 17;

  /** A node's hash, made odd, or the first hash of a sentinel's bucket, which is even. */
  private static final int RANK = Node.FOURTH_WORD;

  private static final long MARKED = 1;

  /** By the reversed number of a bucket, which stays the same as the table doubles. */
  private final long sentinels = allocate(MAX_BUCKETS * Long.BYTES);

  private volatile Layout layout;

  public SplitOrderedTable(Layout layout) {
    super(Node.WIDE_BYTES);
    this.layout = checked(layout);
    Memory.storeRelease(sentinels, 0, allocate(Node.WIDE_BYTES));
  }

  @Override
  public Layout layout() {
    return layout;
  }

  @Override
  public void rebuild(long buckets, int movers) {
    layout = checked(layout.resized(buckets));
  }

  private static Layout checked(Layout layout) {
    if (layout.buckets() > MAX_BUCKETS) {
      throw new IllegalArgumentException("there can be " + MAX_BUCKETS + " buckets at most");
    }
    return layout;
  }

  @Override
  long get(BaselineContext context, long key) {
    Layout now = layout;
    long hash = now.hash(key);
    long node = after(sentinel(context, hash & (-1L << now.shift())));
    while (node != 0 && isBefore(node, hash | 1, key)) {
      node = after(node);
    }
    return is(node, hash | 1, key) ? Node.value(node) : MISSING;
  }

  @Override
  boolean compareAndSet(BaselineContext context, long key, long expected, long value) {
    Layout now = layout;
    long hash = now.hash(key);
    long start = sentinel(context, hash & (-1L << now.shift()));
    while (true) {
      long node = seek(context, start, hash | 1, key);
      long found = Node.value(node);
      if (node != 0 && found == MISSING) {
        mark(node);
      } else if (found != expected || found == value) {
        return found == expected;
      } else if (node == 0) {
        if (tryLink(context, hash | 1, key, value) != 0) {
          return true;
        }
      } else if (Memory.casVolatile(node, Node.VALUE, found, value)) {
        if (value == MISSING && !tryUnlink(context, context.previous, node, mark(node))) {
          seek(context, start, hash | 1, key);
        }
        return true;
      }
    }
  }

  @Override
  int chainLength(BaselineContext context, long key) {
    Layout now = layout;
    long bucket = now.bucket(key);
    int length = 0;
    long node = sentinel(context, bucket << now.shift());
    for (; node != 0 && rank(node) >>> now.shift() == bucket; node = after(node)) {
      length += (int) (rank(node) & 1);
    }
    return length;
  }

  /** A bucket's parent is the one that it split off from: that of its rank less the lowest bit. */
  private long sentinel(BaselineContext context, long rank) {
    long entry = sentinels + Long.reverse(rank) * Long.BYTES;
    long node = Memory.loadVolatile(entry, 0);
    if (node == 0) {
      long parent = sentinel(context, rank & (rank - 1));
      while (node == 0) {
        node = seek(context, parent, rank, 0);
        node = node != 0 ? node : tryLink(context, rank, 0, MISSING);
      }
      Memory.storeRelease(entry, 0, node);
    }
    return node;
  }

  /**
   * Returns the node, or 0. Unlinks the marked nodes on its way, and leaves its place in the
   * context.
   */
  private long seek(BaselineContext context, long start, long rank, long key) {
    long previous = start;
    long node = after(start);
    while (node != 0) {
      long link = Memory.loadVolatile(node, Node.LINK);
      if ((link & MARKED) != 0) {
        previous = tryUnlink(context, previous, node, link) ? previous : start;
        node = after(previous);
      } else if (isBefore(node, rank, key)) {
        previous = node;
        node = link;
      } else {
        break;
      }
    }
    context.previous = previous;
    context.next = node;
    return is(node, rank, key) ? node : 0;
  }

  /** Adds a node where the last seek stopped and returns it, or returns 0 if that has changed. */
  private long tryLink(BaselineContext context, long rank, long key, long value) {
    long node = newNode(context, key, value);
    Memory.storePlain(node, RANK, rank);
    Memory.storePlain(node, Node.LINK, context.next);
    if (Memory.casVolatile(context.previous, Node.LINK, context.next, node)) {
      return node;
    }
    retire(context, node);
    return 0;
  }

  private boolean tryUnlink(BaselineContext context, long previous, long node, long frozenLink) {
    boolean unlinked = Memory.casVolatile(previous, Node.LINK, node, Node.of(frozenLink));
    if (unlinked) {
      retire(context, node);
    }
    return unlinked;
  }

  /** Freezes the link of a dead node, and returns it. */
  private static long mark(long node) {
    while (true) {
      long link = Memory.loadVolatile(node, Node.LINK);
      if ((link & MARKED) != 0 || Memory.casVolatile(node, Node.LINK, link, link | MARKED)) {
        return link;
      }
    }
  }

  private static long after(long node) {
    return Node.of(Memory.loadVolatile(node, Node.LINK));
  }

  private static long rank(long node) {
    return Memory.loadPlain(node, RANK);
  }

  private static boolean isBefore(long node, long rank, long key) {
    return rank(node) == rank ? Node.key(node) < key : Long.compareUnsigned(rank(node), rank) < 0;
  }

  private static boolean is(long node, long rank, long key) {
    return node != 0 && rank(node) == rank && Node.key(node) == key;
  }
}
