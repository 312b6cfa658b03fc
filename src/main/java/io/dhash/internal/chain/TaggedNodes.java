package io.dhash.internal.chain;

import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.layout.Layout;
import io.dhash.internal.memory.Memory;
import io.dhash.internal.reclaim.ThreadRecord;

/**
 * {@link Nodes} with one more word before them, the <em>tag</em>.
 *
 * <p>The allocator takes over the first word of a cell as soon as it is retired. A wait-free lookup
 * cannot start again whenever that happens under it, so here that word is the tag, and a removed
 * node keeps its link. A tag says that the cell is in use, and may hold the top of the key's hash.
 */
public final class TaggedNodes {
  public static final int BYTES = Long.BYTES + Nodes.BYTES;

  /** Any bit will do that {@link Nodes#isInUse} accepts, and that names no bucket. */
  private static final long IN_USE = Layout.Link.DESCRIPTOR;

  private TaggedNodes() {}

  /** Returns a node that is not yet in use, or throws {@code RegionFull}. */
  public static long allocate(Slabs slabs, ThreadRecord thread) {
    return slabs.allocate(thread) + Long.BYTES;
  }

  /** Puts a node to use. It is born locked, and the caller unlocks it once it is in a list. */
  public static void fill(long node, long hash, long key, long value, long link) {
    Nodes.fill(node, key, value);
    Memory.storePlain(node, Nodes.LINK, link | Locks.LOCKED);
    Memory.storeRelease(cellOf(node), 0, hash | IN_USE);
  }

  /** The top bits of the hash of a node that cannot be retired meanwhile. */
  public static long hash(long node) {
    return Memory.loadPlain(cellOf(node), 0);
  }

  /** Whether a node was put to use with this hash. Once it is retired, the answer may be either. */
  public static boolean hasHash(long node, long hash) {
    return hash(node) == (hash | IN_USE);
  }

  public static void retire(Slabs slabs, ThreadRecord thread, long node) {
    slabs.retire(thread, cellOf(node));
  }

  /** Does {@link SlabWalk.Undecided#among}: a node that is in no list yet is still locked. */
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
