package io.dhash.internal.alloc;

import io.dhash.internal.reclaim.ThreadRecord;

/** The package-private parts of allocation that the tests of the checking mode need. */
public final class AllocInsider {
  private AllocInsider() {}

  /** Frees a cell at once, as only the end of a grace period may. */
  public static void free(Slabs slabs, long cell) {
    slabs.free(cell);
  }

  /** Makes a cell the thread's next allocation, as only the end of a grace period may. */
  public static void makeReady(Slabs slabs, ThreadRecord thread, long cell) {
    slabs.cacheOf(thread).addReady(cell);
  }
}
