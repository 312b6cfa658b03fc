package io.dhash.internal.alloc;

import io.dhash.internal.reclaim.ThreadRecord;

/**
 * A plan to empty the sparse slabs at the end of a directory, by moving their cells into the free
 * cells of earlier slabs. The boundary between the two is fixed in advance. If each cell merely
 * moved to the next gap, it would leave a gap behind, and no slab would become empty.
 *
 * <p>A plan serves one thread, which holds a thread record in each call. Other threads may take the
 * cells that the plan counted on, and then fewer slabs become empty.
 */
public final class Evacuation {
  /** A slab is sparse if more than one in this many of its cells are free. */
  private static final int SPARSE_FRACTION = 8;

  private final Slabs slabs;
  private final int cellsPerSlab;
  private final int mostFreeInDense;

  /** Sparse slabs from this index on are emptied into the slabs before it. */
  private final int boundary;

  /** The index of the slab that is being filled. At the boundary, there is no room left. */
  private int destination;

  /** A {@code thorough} plan treats every slab that has a free cell as sparse. */
  public Evacuation(Slabs slabs, boolean thorough) {
    this.slabs = slabs;
    this.cellsPerSlab = Slabs.cellsPerSlab(slabs.cellBytes());
    this.mostFreeInDense = thorough ? 0 : cellsPerSlab / SPARSE_FRACTION;
    int low = 0;
    int high = slabs.indexLimit();
    // Work inwards from both ends: take in a slab at the top whenever the slabs at the bottom have
    // room for its cells.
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
    if (destination == boundary) {
      return false;
    }
    int index = Slabs.indexOf(cell);
    return index >= boundary && isSparse(slabs.freeCellsAt(index));
  }

  /**
   * Makes the next cell that this thread allocates a free one before the boundary, if any is left.
   */
  public void reserveDestination(ThreadRecord thread) {
    CellCache cache = slabs.cacheOf(thread);
    while (destination < boundary
        && !(roomAt(destination) > 0 && slabs.takeFrom(destination, cache, 1))) {
      destination++;
    }
  }

  /**
   * The free cells that moves may fill. An empty slab offers none, since it is about to be freed.
   */
  private int roomAt(int index) {
    return slabs.freeCellsAt(index) % cellsPerSlab;
  }

  private boolean isSparse(int freeCells) {
    return freeCells > mostFreeInDense;
  }
}
