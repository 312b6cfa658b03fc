package io.dhash.internal.bytes;

import io.dhash.internal.alloc.Evacuation;
import io.dhash.internal.reclaim.ThreadRecord;
import org.jspecify.annotations.Nullable;

/**
 * Says which cells a {@link Compaction} moves, and where to. It makes an {@link Evacuation} for
 * each size class when it first meets a cell of that class.
 */
final class Evacuations {
  private final Cells cells;
  private final boolean thorough;
  private final @Nullable Evacuation[] byClass = new Evacuation[SizeClasses.count()];

  Evacuations(Cells cells, boolean thorough) {
    this.cells = cells;
    this.thorough = thorough;
  }

  /** Whether a cell that was allocated with this many bytes should move. */
  boolean covers(long cell, int bytes) {
    return planFor(bytes).covers(cell);
  }

  /** Returns a cell to move to, or throws {@link AllocationFailure}. */
  long allocate(ThreadRecord thread, int bytes) {
    planFor(bytes).reserveDestination(thread);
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
