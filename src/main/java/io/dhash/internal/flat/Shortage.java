package io.dhash.internal.flat;

import io.dhash.internal.reclaim.Heap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for the memory of a table. */
final class Shortage {
  private Shortage() {}

  /**
   * Like {@link Heap#makeRoom}, but also waits for a table that the heap does not know to be coming
   * back: one that a thread is about to retire, or has allocated for a plan that will lose.
   */
  static boolean await(Heap heap, BooleanSupplier enough) {
    long start = System.nanoTime();
    while (!heap.makeRoom(enough)) {
      if (heap.isStalled() || System.nanoTime() - start > Heap.PATIENCE_NANOS) {
        return false;
      }
      LockSupport.parkNanos(Heap.PAUSE_NANOS);
    }
    return true;
  }
}
