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
  /** How far a thread's own count may drift before the thread adds it to the estimate. */
  public static final int REPORT_EVERY = 32;

  /**
   * The most scans in one {@link #count}. A scan is far off only if its thread was descheduled in
   * the middle, and that seldom happens three times in a row.
   */
  private static final int MAX_SCANS = 3;

  private final Reclaimer reclaimer;
  private final AtomicLong estimate = new AtomicLong();

  public SizeCounter(Reclaimer reclaimer) {
    this.reclaimer = reclaimer;
  }

  /**
   * Adds a thread's unreported count to the estimate if it has reached {@link #REPORT_EVERY} in
   * either direction, and returns whether it did. Wait-free.
   */
  public boolean report(ThreadContext context) {
    long drift = context.inserts - context.removals - context.reported;
    if (Math.abs(drift) < REPORT_EVERY) {
      return false;
    }
    context.reported += drift;
    estimate.addAndGet(drift);
    return true;
  }

  /** The approximate size, in one load. It is off by a small number for each thread record. */
  public long estimate() {
    return estimate.get();
  }

  /** How many thread records there are, each of which may have counts that it has not reported. */
  public int contributors() {
    return reclaimer.records().length;
  }

  /**
   * Adds up the counts of all thread records. The result is exact when no write is under way. It is
   * never less than the number of keys that are present throughout the call, including those whose
   * insert had begun. Wait-free.
   *
   * <p>The lower bound holds because an insert is counted before the key appears, a removal is
   * counted after the key has gone, and all removals are read before any insert. Keys that come and
   * go between those two passes make the result too high. So the scan is repeated if removals went
   * on during it, and the lowest result is returned.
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
    // A thread that sees a removal counted must then see the key's insert counted. This fence pairs
    // with the CAS that added the key and the CAS that removed it, which lie between the two
    // counts.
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
