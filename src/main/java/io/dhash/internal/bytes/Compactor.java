package io.dhash.internal.bytes;

import io.dhash.internal.maintenance.MaintenanceTask;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Decides when to run a {@link Compaction}. Without one, a few entries that outlive a shift in
 * value sizes would keep all the slabs of their class.
 */
final class Compactor implements MaintenanceTask {
  /**
   * After a pass, rest for this many times its duration, so that compaction takes at most a quarter
   * of a core.
   */
  private static final int REST_FACTOR = 3;

  private final Index index;
  private final Cells cells;
  private final RecordAllocator records;
  private final Reclaimer reclaimer;
  private final AtomicLong moves = new AtomicLong();

  /**
   * The background pass that is under way, if any. Only {@link #step} uses it and the two times
   * below.
   */
  private @Nullable Compaction pass;

  private long passBegan;
  private long restUntil = System.nanoTime();

  /**
   * What {@link Cells#reclaimableSlabs} promised before the last pass of {@link #compactNow}, if
   * that pass moved nothing. While the figure stays the same, refused writes do not repeat the
   * futile pass.
   */
  private volatile long reclaimableAtFutilePass;

  Compactor(Index index, Cells cells, RecordAllocator records) {
    this.index = index;
    this.cells = cells;
    this.records = records;
    this.reclaimer = index.engine.reclaimer();
  }

  @Override
  public long step(long now) {
    Compaction current = pass;
    if (current == null) {
      if (!cells.isFragmented()) {
        return SLEEP;
      }
      if (restUntil - now > 0) {
        return Math.min(restUntil - now, TICK);
      }
      current = newPass(/* thorough= */ false);
      pass = current;
      passBegan = now;
    }
    ThreadRecord thread = reclaimer.pinIfOpen();
    if (thread == null) {
      return SLEEP;
    }
    try {
      if (current.advance(thread)) {
        return AGAIN;
      }
    } finally {
      reclaimer.unpin(thread);
    }
    pass = null;
    restUntil = now + Math.max(TICK, REST_FACTOR * (now - passBegan));
    return current.hasMoved() ? TICK : SLEEP;
  }

  /**
   * Runs a whole pass on the calling thread, if that is worth it. It is for a writer that finds the
   * map full.
   */
  void compactNow() {
    long reclaimable = cells.reclaimableSlabs();
    if (!cells.isFragmented() && (reclaimable == 0 || reclaimable == reclaimableAtFutilePass)) {
      return;
    }
    Compaction own = newPass(/* thorough= */ true);
    for (boolean more = true; more; ) {
      ThreadRecord thread = reclaimer.pin();
      try {
        more = own.advance(thread);
      } finally {
        reclaimer.unpin(thread);
      }
    }
    reclaimableAtFutilePass = own.hasMoved() ? 0 : reclaimable;
  }

  private Compaction newPass(boolean thorough) {
    return new Compaction(index, new Evacuations(cells, thorough), records, moves);
  }

  /** How many records the passes of all threads have moved. */
  long moves() {
    return moves.get();
  }
}
