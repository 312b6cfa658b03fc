package io.dhash.internal.relativistic;

import io.dhash.internal.chain.Locks;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.memory.Memory;

/**
 * Reads and changes the links of chains, which are not sorted. A <em>holder</em> is the address of
 * a head or a node, and 0 stands for no node. A head also carries the flags below, and is its
 * bucket's {@linkplain Locks lock}.
 */
final class Chains {
  /**
   * A resize is done with this head, and writers must go on to the next table. It is never locked
   * again.
   */
  static final long FORWARDED = 1;

  /** An expansion has pointed the heads of the next table into this chain. */
  static final long ZIPPED = 2;

  /**
   * A node has been removed from this zipped chain since the last pass of the expansion. Readers
   * may still be standing on that node, so the next pass must not cut the chain.
   */
  static final long DISTURBED = Long.MIN_VALUE;

  private static final long OFFSET = Memory.ADDRESS_MASK;

  private final long base;

  Chains(long base) {
    this.base = base;
  }

  /**
   * Returns the first node of a key after a holder, which may be dead, or 0. It is wait-free and
   * writes nothing.
   */
  long find(long holder, long key) {
    long node = next(holder);
    while (node != 0 && Nodes.key(node) != key) {
      node = next(node);
    }
    return node;
  }

  long next(long holder) {
    return node(Nodes.link(holder));
  }

  long node(long link) {
    long offset = link & OFFSET;
    return offset == 0 ? 0 : base + offset;
  }

  long linkTo(long node) {
    return node == 0 ? 0 : node - base;
  }

  /**
   * Points a holder at a node, and keeps the holder's flags. The caller holds the bucket's lock, so
   * the CAS cannot fail. It is used as a full fence: it publishes the node to the loads in {@link
   * #next}, and precedes the caller's load of the epoch for a retirement or the end of a pass.
   */
  void setNext(long holder, long node) {
    long link = Nodes.link(holder);
    Nodes.casLink(holder, link, (link & ~OFFSET) | linkTo(node));
  }

  /** Unlocks a head, and sets these flags in it. */
  static void unlock(long head, long flags) {
    Locks.unlock(head, Nodes.link(head) | flags);
  }

  /**
   * Returns the predecessor of a node, searching from {@code start}, or 0 if the node is not in
   * that chain. If {@code node} is 0, it returns the last holder of the chain.
   */
  long holderOf(long start, long node) {
    long holder = start;
    for (long next; holder != 0 && (next = next(holder)) != node; ) {
      holder = next;
    }
    return holder;
  }

  /** The first node after {@code node} that belongs to the same bucket of {@code table}, or 0. */
  long nextInBucket(long node, Table table) {
    long head = table.headOf(node);
    long next = next(node);
    while (next != 0 && table.headOf(next) != head) {
      next = next(next);
    }
    return next;
  }

  int length(long head, int limit) {
    int length = 0;
    for (long node = next(head); node != 0 && length < limit; node = next(node)) {
      length++;
    }
    return length;
  }
}
