package io.dhash.internal.relativistic;

import static io.dhash.internal.relativistic.Chains.DISTURBED;
import static io.dhash.internal.relativistic.Chains.FORWARDED;
import static io.dhash.internal.relativistic.Chains.ZIPPED;

import io.dhash.internal.chain.Locks;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.chain.TaggedNodes;
import io.dhash.internal.table.ThreadContext;
import org.jspecify.annotations.Nullable;

/**
 * Links and unlinks nodes under a bucket's lock, at any stage of a resize.
 *
 * <p>Between two tables, a bucket of the smaller one has a <em>shared</em> chain, and its lock
 * stands for all the buckets of the larger one that lead into that. Each of those is a chain of its
 * own nodes, empty until an expansion is published, and then a link to its first shared node (R2).
 *
 * <pre>
 * smaller:  head ------------+
 *                            v
 * larger:   A -&gt; a1 -&gt; a2 ---|-----+
 *           B -------------&gt; b1 -&gt; a3 -&gt; b2
 * </pre>
 */
final class Writers {
  private final Tables tables;
  private final Chains chains;
  private final Locks locks;
  private final long missing;

  Writers(Tables tables, Chains chains, Locks locks, long missing) {
    this.tables = tables;
    this.chains = chains;
    this.locks = locks;
    this.missing = missing;
  }

  /** Puts an unused node to use and returns true, unless the key is present. */
  boolean insert(ThreadContext writer, long node, long hash, long key, long value) {
    Table table = lock(hash);
    long head = table.head(hash);
    try {
      Table larger = largerSharer(table, head);
      long own = larger == null ? head : larger.head(hash);
      long present = chains.find(own, key);
      if (present != 0 && Nodes.value(present) != missing) {
        return false;
      }
      boolean zipped = isZipped(head);
      boolean inBoth = larger != null && (!zipped || tables.published().equals(table));
      long link = chains.linkTo(chains.next(inBoth ? head : own));
      writer.countInsert();
      TaggedNodes.fill(node, hash, key, value, link);
      if (inBoth) {
        // The newer table first: it may be published between the two stores (R4).
        chains.setNext(zipped ? own : head, node);
        chains.setNext(zipped ? head : own, node);
      } else {
        chains.setNext(own, node);
      }
      Locks.unlock(node, link);
      return true;
    } finally {
      Chains.unlock(head, 0);
    }
  }

  /**
   * Kills and unlinks a node if its value is as expected, and returns the value that it found.
   *
   * @param expected the missing value accepts any
   */
  long remove(long node, long hash, long expected) {
    if (!TaggedNodes.hasHash(node, hash)) {
      // It is retired, or a user's hash has changed its mind and names another lock.
      return missing;
    }
    Table table = lock(hash);
    long head = table.head(hash);
    long flags = 0;
    try {
      long before = Nodes.exchange(node, expected, missing, missing);
      if (Nodes.accepts(before, expected, missing)) {
        boolean wasShared = unlink(table, hash, node);
        flags = wasShared && isZipped(head) ? DISTURBED : 0;
      }
      return before;
    } finally {
      Chains.unlock(head, flags);
    }
  }

  /** Returns whether the node was in the chain of the locked head. */
  private boolean unlink(Table table, long hash, long node) {
    long head = table.head(hash);
    long holder = chains.holderOf(head, node);
    Table larger = largerSharer(table, head);
    if (larger != null) {
      long ownHolder = chains.holderOf(larger.head(hash), node);
      if (ownHolder != holder) {
        chains.setNext(ownHolder, chains.nextInBucket(node, larger));
      }
    }
    if (holder != 0) {
      chains.setNext(holder, chains.next(node));
    }
    return holder != 0;
  }

  /** Takes the lock that stands for a hash's bucket (R1), and returns the table that has it. */
  private Table lock(long hash) {
    Table table = tables.oldest();
    while (true) {
      long head = table.head(hash);
      long link = locks.await(head);
      if ((link & FORWARDED) != 0) {
        table = table.successor();
      } else if (Locks.tryLock(head, link)) {
        return table;
      }
    }
  }

  /** The table whose heads lead into the chain of this locked head too, if there is one. */
  private static @Nullable Table largerSharer(Table table, long head) {
    return isZipped(head) ? table.successor() : table.shrinking;
  }

  private static boolean isZipped(long head) {
    return (Nodes.link(head) & ZIPPED) != 0;
  }
}
