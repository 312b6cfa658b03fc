package io.dhash.internal.relativistic;

import io.dhash.internal.chain.Locks;
import io.dhash.internal.chain.Nodes;
import io.dhash.internal.memory.Memory;

/**
 * Follows and changes links. Chains are in no order. A <em>holder</em> is a head or a node, and 0
 * stands for no node. A head has the flags below, and is its bucket's {@linkplain Locks lock}.
 */
final class Chains {
  /** Writers have no more business here, and go on to the next table. Nobody can lock it again. */
  static final long FORWARDED = 1;

  /** An expansion has pointed the heads of the next table into this chain. */
  static final long ZIPPED = 2;

  /** A node has left this zipped chain since the last pass came by, and may still carry readers. */
  static final long DISTURBED = Long.MIN_VALUE;

  private static final long OFFSET = Memory.ADDRESS_MASK;

  private final long base;

  Chains(long base) {
    this.base = base;
  }

  /** The node of a key behind a holder, which may be dead. Wait-free, and writes nothing. */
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
   * For the holder of the lock. It keeps the flags. The CAS cannot fail, and is here as a fence.
   */
  void setNext(long holder, long node) {
    long link = Nodes.link(holder);
    Nodes.casLink(holder, link, (link & ~OFFSET) | linkTo(node));
  }

  /** Unlocks a head, and sets these flags in it. */
  static void unlock(long head, long flags) {
    Locks.unlock(head, Nodes.link(head) | flags);
  }

  /** The holder whose next node this is, from {@code start} on, or 0. For node 0, the last. */
  long holderOf(long start, long node) {
    long holder = start;
    for (long next; holder != 0 && (next = next(holder)) != node; ) {
      holder = next;
    }
    return holder;
  }

  /** The first node behind {@code node} that shares its bucket in a table. */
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
