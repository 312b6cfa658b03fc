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
 * Links and unlinks nodes under a bucket's lock, at any stage of a resize. A writer blocks while
 * another thread holds that lock.
 *
 * <p>During a resize there is a smaller and a larger table. A bucket of the smaller one has a
 * <em>shared</em> chain, into which several buckets of the larger one lead, and its lock covers all
 * of those. Each of those buckets has a private chain of its own nodes, followed by a link to its
 * first node in the shared chain (R2). In an expansion, the private chains are empty until the new
 * table is published. Below, the shared chain is b1, a3, b2, and bucket A has the private nodes a1
 * and a2.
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

  /** Fills an unused node, links it and returns true. Returns false if the key is present. */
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
      // The node must be in both tables during a shrink, and during an expansion until its target
      // is published.
      boolean inBoth = larger != null && (!zipped || tables.published().equals(table));
      long link = chains.linkTo(chains.next(inBoth ? head : own));
      writer.countInsert();
      TaggedNodes.fill(node, hash, key, value, link);
      if (inBoth) {
        // Link the node into the newer table first, since that table may be published between the
        // two stores (R4).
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
   * Removes a node if its value is as expected, and returns the value that it found. The removal
   * takes effect at the CAS on the value, and the node is unlinked under the same lock.
   *
   * @param expected the value that the node must have; the missing value accepts any
   */
  long remove(long node, long hash, long expected) {
    if (!TaggedNodes.hasHash(node, hash)) {
      // The node has been retired, or a user's hash has given a different result for the same key,
      // which would select the wrong lock.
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

  /** Unlinks a node from both tables. Returns whether it was in the chain of the locked head. */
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

  /** Takes the lock that covers a hash's bucket (R1), and returns the table whose head that is. */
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

  /**
   * The larger table, if a resize has made its heads lead into the chain of this locked head.
   * Otherwise null.
   */
  private static @Nullable Table largerSharer(Table table, long head) {
    return isZipped(head) ? table.successor() : table.shrinking;
  }

  private static boolean isZipped(long head) {
    return (Nodes.link(head) & ZIPPED) != 0;
  }
}
