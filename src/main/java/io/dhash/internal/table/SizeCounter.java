package io.dhash.internal.table;

import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts a map's entries without a shared write for each. Every {@link ThreadContext} counts its
 * own inserts and removals, and reports them to a shared estimate now and then.
 */
public final class SizeCounter {
  /** How far a thread's count may drift before the estimate hears of it. */
  public static final int REPORT_EVERY = 32;

  /** A scan that was not held up is off by a few writes, and one of three seldom is held up. */
  private static final int MAX_SCANS = 3;

  private final Reclaimer reclaimer;
  private final AtomicLong estimate = new AtomicLong();

  public SizeCounter(Reclaimer reclaimer) {
    this.reclaimer = reclaimer;
  }

  /** Adds a thread's counts to the estimate if they have drifted far, and says whether it did. */
  public boolean report(ThreadContext context) {
    long drift = context.inserts - context.removals - context.reported;
    if (Math.abs(drift) < REPORT_EVERY) {
      return false;
    }
    context.reported += drift;
    estimate.addAndGet(drift);
    return true;
  }

  /** Takes one load, and is off by a small number for each thread record. */
  public long estimate() {
    return estimate.get();
  }

  /** How many thread records there are, each of which may have counts that it has not reported. */
  public int contributors() {
    return reclaimer.records().length;
  }

  /**
   * Scans the thread records. The result is exact at rest, and never less than the number of keys
   * that are present throughout the call, counting those whose insert had begun.
   *
   * <p>That is because a key is counted before it appears and after it has gone, and because all
   * removals are read before any insert. Keys that come and go between the two passes make the
   * result too high, so a scan that saw removals go on is repeated, and the least result counts.
   */
  public long count() {
    long least = Long.MAX_VALUE;
    long removals = sumOfRemovals();
    for (int scan = 0; scan < MAX_SCANS; scan++) {
      least = Math.min(least, sumOfInserts() - removals);
      long before = removals;
      removals = sumOfRemovals();
      if (removals == before) {
        break;
      }
    }
    return least;
  }

  private long sumOfRemovals() {
    long sum = 0;
    for (ThreadRecord record : reclaimer.records()) {
      sum += ((ThreadContext) record).removals;
    }
    // Whoever sees a removal counted must then see its insert counted. The partners are the CAS
    // that added the key and the CAS that removed it, which lie between the two counts.
    VarHandle.acquireFence();
    return sum;
  }

  private long sumOfInserts() {
    long sum = 0;
    for (ThreadRecord record : reclaimer.records()) {
      sum += ((ThreadContext) record).inserts;
    }
    return sum;
  }
}
