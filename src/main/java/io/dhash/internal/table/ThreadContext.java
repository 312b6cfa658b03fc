package io.dhash.internal.table;

import io.dhash.internal.alloc.ThreadCaches;

/**
 * A thread record with the state that its holder needs in every engine: its part of the {@link
 * SizeCounter}, and the counters that pace its help with rebuilds. Each engine adds its own scratch
 * space in a subclass, so that no operation allocates.
 */
public abstract class ThreadContext extends ThreadCaches {
  /** How many keys the holder has added since it last saw that no flood was suspected. */
  public long insertsSinceSuspicion;

  /** A counter for work that the holder does only on every n-th occasion. */
  public int turns;

  /** Receives the results of loads that only prefetch. The compiler would drop unused loads. */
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

  /**
   * Whether one more removal would still leave the unreported count below {@link
   * SizeCounter#REPORT_EVERY}, so that a fast path may make it without reporting.
   */
  public final boolean mayRemoveUnreported() {
    return reported - (inserts - removals) < SizeCounter.REPORT_EVERY - 1;
  }
}
