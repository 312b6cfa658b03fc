package io.dhash.bench.baseline;

import io.dhash.internal.memory.Memory;
import org.jspecify.annotations.Nullable;

/**
 * An array of unordered lists, which can be read while one writer to a list changes it.
 *
 * <p>A <em>place</em> is the address of a word that names a node: a head, or a node's link. The low
 * bits of a head are flags, the bucket's lock among them, so a lock costs no cache miss of its own.
 */
final class Chains {
  private static final long LOCKED = 1;
  private static final long COPIED = 2;
  private static final long FLAGS = LOCKED | COPIED;

  /**
   * A lock's owner that is running releases it within this many spins. One that is descheduled may
   * need the waiter's core.
   */
  private static final int SPINS = 64;

  final Layout layout;
  final long heads;

  /** The word of a node that these lists run through. */
  final int link;

  /** The array that is taking the place of this one, or has taken it. */
  volatile @Nullable Chains successor;

  Chains(Layout layout, long heads, int link) {
    this.layout = layout;
    this.heads = heads;
    this.link = link;
  }

  static long bytes(Layout layout) {
    return layout.buckets() * Long.BYTES;
  }

  long head(long key) {
    return heads + layout.bucket(key) * Long.BYTES;
  }

  /** The node that a place names, or 0. */
  static long at(long place) {
    return Node.of(Memory.loadVolatile(place, 0));
  }

  /** The node of a key, or 0. Wait-free. */
  long find(long key) {
    long node = at(head(key));
    while (node != 0 && Node.key(node) != key) {
      node = at(node + link);
    }
    return node;
  }

  int length(long key) {
    int length = 0;
    for (long node = at(head(key)); node != 0; node = at(node + link)) {
      length++;
    }
    return length;
  }

  /** The place that names the node of a key, or else the end of the list. For its writer. */
  long seek(long head, long key) {
    long place = head;
    for (long node; (node = at(place)) != 0 && Node.key(node) != key; ) {
      place = node + link;
    }
    return place;
  }

  void push(long head, long node) {
    Memory.storeRelease(node + link, 0, at(head));
    point(head, node);
  }

  /** Takes out the node that a place names. It keeps its link, for the readers that are on it. */
  void unlink(long place) {
    point(place, at(at(place) + link));
  }

  static void point(long place, long node) {
    Memory.storeRelease(place, 0, node | (Memory.loadPlain(place, 0) & FLAGS));
  }

  @SuppressWarnings("ThreadPriorityCheck")
  static void lock(long head) {
    for (int tries = 0; ; tries++) {
      long word = Memory.loadVolatile(head, 0);
      if ((word & LOCKED) == 0 && Memory.casVolatile(head, 0, word, word | LOCKED)) {
        return;
      }
      if (tries < SPINS) {
        Thread.onSpinWait();
      } else {
        Thread.yield();
      }
    }
  }

  static void unlock(long head) {
    Memory.storeRelease(head, 0, Memory.loadPlain(head, 0) & ~LOCKED);
  }

  /** Whether the successor has every node of this bucket too. For the holder of its lock. */
  static boolean isCopied(long head) {
    return (Memory.loadPlain(head, 0) & COPIED) != 0;
  }

  static void setCopied(long head) {
    Memory.storeRelease(head, 0, Memory.loadPlain(head, 0) | COPIED);
  }
}
