package io.dhash.internal.engine;

import io.dhash.internal.reclaim.Slot;

/** A slot with the part of the map's size that its holders have added. */
public abstract class Worker extends Slot {
  /** Inserts less removals. Other threads read it in a benign race, which is exact at rest. */
  long added;

  /** The part of {@link #added} that {@link Census#estimate} includes. */
  long reported;

  /** Whether one more removal leaves {@link Census#estimate} as near as it should be. */
  public final boolean mayRemoveUnreported() {
    return reported - added < Census.REPORT_EVERY - 1;
  }

  /** Counts an insert or a removal that the next {@link Census#add} will report. */
  public final void count(int delta) {
    added += delta;
  }
}
