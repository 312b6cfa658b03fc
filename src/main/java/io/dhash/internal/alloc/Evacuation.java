package io.dhash.internal.alloc;

import io.dhash.internal.reclaim.ThreadRecord;

/**
 * A plan to empty the sparse slabs at the end of a directory into the free cells before them. The
 * boundary is fixed in advance: cells that only moved to the next gap would leave as many gaps.
 *
 * <p>It serves one thread, which holds a slot in each call. Other threads may spoil the plan, and
 * then fewer slabs become empty.
 */
public final class Evacuation {
  /** A slab with more than this fraction of its cells free is sparse. */
  private static final int SPARSE_FRACTION = 8;

  private final Slabs slabs;
  private final int cellsPerSlab;
  private final int mostFreeInDense;
  private final int boundary;

  /** The slab that is being filled. */
  private int refuge;

  /** A {@code thorough} plan takes every slab with a free cell for sparse. */
  public Evacuation(Slabs slabs, boolean thorough) {
    this.slabs = slabs;
    this.cellsPerSlab = Slabs.cellsPerSlab(slabs.cellBytes());
    this.mostFreeInDense = thorough ? 0 : cellsPerSlab / SPARSE_FRACTION;
    int low = 0;
    int high = slabs.indexLimit();
    for (long room = 0; low < high; ) {
      int free = slabs.freeCellsAt(high - 1);
      int leaving = isSparse(free) ? cellsPerSlab - free : 0;
      if (leaving <= room) {
        room -= leaving;
        high--;
      } else {
        room += roomAt(low++);
      }
    }
    this.boundary = high;
  }

  /** Whether a cell that is in use should move. */
  public boolean covers(long cell) {
    if (refuge == boundary) {
      return false;
    }
    int index = Slabs.indexOf(cell);
    return index >= boundary && isSparse(slabs.freeCellsAt(index));
  }

  /** Makes the slot's next cell one that is not about to be evacuated, if there is any. */
  public void offerRefuge(ThreadRecord thread) {
    CellCache cache = slabs.cacheOf(thread);
    while (refuge < boundary && !(roomAt(refuge) > 0 && slabs.takeFrom(refuge, cache, 1))) {
      refuge++;
    }
  }

  /** An empty slab has none: it is about to be given back. */
  private int roomAt(int index) {
    return slabs.freeCellsAt(index) % cellsPerSlab;
  }

  private boolean isSparse(int freeCells) {
    return freeCells > mostFreeInDense;
  }
}
