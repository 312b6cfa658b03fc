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
  /** The rest after a pass, in multiples of its length, so that it takes little of a core. */
  private static final int REST_FACTOR = 3;

  private final Index index;
  private final Cells cells;
  private final RecordAllocator records;
  private final Reclaimer reclaimer;
  private final AtomicLong moves = new AtomicLong();
  private @Nullable Compaction pass;
  private long passBegan;
  private long restUntil = System.nanoTime();

  /** What a pass that could move nothing was after. Each refused write would repeat it. */
  private volatile long spareInVain;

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

  /** For a writer that finds the map full: a whole pass, if that is worth it. */
  void compactNow() {
    long spare = cells.slabsToSpare();
    if (!cells.isFragmented() && (spare == 0 || spare == spareInVain)) {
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
    spareInVain = own.hasMoved() ? 0 : spare;
  }

  private Compaction newPass(boolean thorough) {
    return new Compaction(index, new Evacuations(cells, thorough), records, moves);
  }

  /** How many records the passes of all threads have moved. */
  long moves() {
    return moves.get();
  }
}
