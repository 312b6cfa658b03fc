package io.dhash.internal.bytes;

import io.dhash.internal.alloc.Evacuation;
import io.dhash.internal.reclaim.ThreadRecord;
import org.jspecify.annotations.Nullable;

/**
 * Which cells a {@link Compaction} moves, and where to: a plan for each size class that it meets.
 */
final class Evacuations {
  private final Cells cells;
  private final boolean thorough;
  private final @Nullable Evacuation[] byClass = new Evacuation[SizeClasses.count()];

  Evacuations(Cells cells, boolean thorough) {
    this.cells = cells;
    this.thorough = thorough;
  }

  boolean covers(long cell, int bytes) {
    return planFor(bytes).covers(cell);
  }

  /** Returns a cell to move to, or throws {@link AllocationFailure}. */
  long allocate(ThreadRecord thread, int bytes) {
    planFor(bytes).offerRefuge(thread);
    return cells.allocate(thread, bytes);
  }

  private Evacuation planFor(int bytes) {
    int sizeClass = SizeClasses.of(bytes);
    Evacuation plan = byClass[sizeClass];
    if (plan == null) {
      plan = new Evacuation(cells.slabsFor(bytes), thorough);
      byClass[sizeClass] = plan;
    }
    return plan;
  }
}
