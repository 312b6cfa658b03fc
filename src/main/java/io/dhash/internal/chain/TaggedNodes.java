package io.dhash.internal.chain;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;

/**
 * {@link Nodes} with one more word in front, the <em>tag</em>, for the engines that lock. It is
 * unrelated to the tag bits in a DHASH link.
 *
 * <p>The allocator overwrites the first word of a cell as soon as the cell is retired. If that word
 * were the link, a lookup standing on the node would have to start again, and would not be
 * wait-free. So here the first word is the tag, and a removed node keeps its link. The tag shows
 * that the cell is in use, and may also hold the top bits of the key's hash.
 */
public final class TaggedNodes {
  public static final int BYTES = Long.BYTES + Nodes.BYTES;

  /**
   * Marks a cell as in use. Any bit would do that {@link Nodes#isInUse} accepts and that lies below
   * the hash bits that choose a bucket.
   */
  private static final long IN_USE = Layout.Link.DESCRIPTOR;

  private TaggedNodes() {}

  /** Returns a node that is not yet in use, or throws {@code RegionFull}. */
  public static long allocate(Slabs slabs, ThreadRecord thread) {
    return slabs.allocate(thread) + Long.BYTES;
  }

  /**
   * Fills a node and puts it in use. Its link starts out locked, which tells an iteration that the
   * insert is undecided, and the caller unlocks it once the node is in a list. The release store of
   * the tag pairs with the load in {@code SlabWalk.vet}.
   */
  public static void fill(long node, long hash, long key, long value, long link) {
    Nodes.fill(node, key, value);
    Memory.storePlain(node, Nodes.LINK, link | Locks.LOCKED);
    Memory.storeRelease(cellOf(node), 0, hash | IN_USE);
  }

  /**
   * Returns the tag, whose top bits are those of the key's hash. The caller must keep the node from
   * being retired, by holding its bucket's lock.
   */
  public static long hash(long node) {
    return Memory.loadPlain(cellOf(node), 0);
  }

  /** Whether a node was filled with this hash. For a retired node the answer may be either. */
  public static boolean hasHash(long node, long hash) {
    return hash(node) == (hash | IN_USE);
  }

  public static void retire(Slabs slabs, ThreadRecord thread, long node) {
    slabs.retire(thread, cellOf(node));
  }

  /**
   * Implements {@link SlabWalk.Undecided#among}. A node that is not yet in a list is still locked.
   */
  public static long mayBeUndecided(long first, long inUse) {
    long locked = 0;
    for (long left = inUse; left != 0; left &= left - 1) {
      long node = first + (long) Long.numberOfTrailingZeros(left) * BYTES;
      locked |= Locks.isLocked(Nodes.link(node)) ? Long.lowestOneBit(left) : 0;
    }
    return locked;
  }

  public static long cellOf(long node) {
    return node - Long.BYTES;
  }
}
