package io.dhash.internal.flat;

import io.dhash.internal.engine.Census;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Slot;

/** The number of entries, as exactly as each use needs it. The census leaves out key 0. */
final class Headcount {
  private final Census census;
  private final Reclaimer reclaimer;
  private final ZeroKey zero;

  Headcount(Census census, Reclaimer reclaimer, ZeroKey zero) {
    this.census = census;
    this.reclaimer = reclaimer;
    this.zero = zero;
  }

  /**
   * Counts keys of the tables, reports them if that is due, and returns whether the estimate has
   * changed.
   */
  boolean add(Prober prober, int delta) {
    return census.add(prober, delta);
  }

  long estimate() {
    return census.estimate();
  }

  /** Exact at rest. */
  long size() {
    return census.count() + (zero.isPresent() ? 1 : 0);
  }

  /** Like comparing {@link #size}, but scans the reader slots only when that is close. */
  boolean hasReached(long entries) {
    return census.estimate() + drift() >= entries && size() >= entries;
  }

  /** The size can fall this far before the estimate changes again. */
  long lowEstimate() {
    return census.estimate() - drift();
  }

  /** A shortcut adds up to a batch of permits between two reports. */
  private long drift() {
    return (long) (Census.REPORT_EVERY + Permits.MAX_BATCH) * reclaimer.slots().length;
  }

  /**
   * Once the current table has closed: no more entries than this will ever have to leave it. The
   * flags come first, since a writer counts its key before it lowers its flag.
   */
  long ceiling() {
    long adding = 0;
    for (Slot slot : reclaimer.slots()) {
      adding += ((Prober) slot).isAdding() ? 1 : 0;
    }
    return adding + census.count();
  }
}
