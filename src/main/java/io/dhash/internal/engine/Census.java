package io.dhash.internal.engine;

import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Slot;
import java.util.concurrent.atomic.AtomicLong;

/** Counts a map's entries, without a shared write for each. */
public final class Census {
  /** How far a slot's count may drift before the estimate hears of it. */
  public static final int REPORT_EVERY = 32;

  private final Reclaimer reclaimer;
  private final AtomicLong estimate = new AtomicLong();

  Census(Reclaimer reclaimer) {
    this.reclaimer = reclaimer;
  }

  /** Counts an insert or a removal, and returns whether the estimate has changed. */
  public boolean add(Worker worker, int delta) {
    worker.added += delta;
    long drift = worker.added - worker.reported;
    if (Math.abs(drift) < REPORT_EVERY) {
      return false;
    }
    worker.reported = worker.added;
    estimate.addAndGet(drift);
    return true;
  }

  /** One load, and off by a small number for each slot. */
  public long estimate() {
    return estimate.get();
  }

  /** A scan of the slots, and exact at rest. */
  public long count() {
    long sum = 0;
    for (Slot slot : reclaimer.slots()) {
      sum += ((Worker) slot).added;
    }
    return Math.max(0, sum);
  }
}
