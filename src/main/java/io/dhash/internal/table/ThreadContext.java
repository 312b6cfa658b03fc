package io.dhash.internal.table;

import io.dhash.internal.alloc.ThreadCaches;

/**
 * A thread record with what its holder needs in every engine: its share of the {@link SizeCounter},
 * and what paces its help with rebuilds. Each engine adds its own scratch space in a subclass, so
 * that no operation allocates.
 */
public abstract class ThreadContext extends ThreadCaches {
  /** How many keys the holder has added since it last saw that no flood was suspected. */
  public long insertsSinceSuspicion;

  /** Counts occasions for work that is done on only some of them. */
  public int turns;

  /** Takes the results of loads that only fill the cache, which the compiler would drop. */
  public long sink;

  // Only the holder writes these. SizeCounter.count says how other threads read them.
  long inserts;
  long removals;

  /** The part of {@code inserts - removals} that {@link SizeCounter#estimate} includes. */
  long reported;

  /** Counts a key before the CAS that may add it, so that no removal is counted ahead of it. */
  public final void countInsert() {
    inserts++;
  }

  /** Takes back {@link #countInsert}, if the key was not added after all. */
  public final void uncountInsert() {
    inserts--;
  }

  /** Counts a key after the CAS that has removed it. */
  public final void countRemoval() {
    removals++;
  }

  /** Whether one more removal leaves {@link SizeCounter#estimate} as near as it should be. */
  public final boolean mayRemoveUnreported() {
    return reported - (inserts - removals) < SizeCounter.REPORT_EVERY - 1;
  }
}
