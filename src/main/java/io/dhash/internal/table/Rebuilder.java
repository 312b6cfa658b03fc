package io.dhash.internal.table;

import io.dhash.internal.engine.Cause;
import io.dhash.internal.engine.Patience;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.RetiredBlocks;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Plans rebuilds and ends them, for whoever wants one. Lock-free. */
final class Rebuilder {
  /** About a tenth of a millisecond of moving. */
  static final int BUCKETS_PER_STEP = 2048;

  /** Two blocks to a table: enough to grow from nothing to any size behind one stalled reader. */
  private static final int MAX_RETIRED_BLOCKS = 80;

  private final Heap heap;
  private final DynamicTable tables;
  private final Buckets buckets;
  private final Shortcuts shortcuts;
  private final long missing;
  private final AtomicLong finished = new AtomicLong();
  private final Patience patience = new Patience(finished::get);

  Rebuilder(Heap heap, DynamicTable tables, Buckets buckets, Shortcuts shortcuts, long missing) {
    this.heap = heap;
    this.tables = tables;
    this.buckets = buckets;
    this.shortcuts = shortcuts;
    this.missing = missing;
  }

  long finished() {
    return finished.get();
  }

  /**
   * Whether the old tables that readers still hold leave room for one more. Growth always passes,
   * since all earlier tables together are smaller than the next.
   */
  boolean mayPlan(Table source, long newBuckets) {
    RetiredBlocks retired = heap.retiredTables();
    long largest = Table.bytes(heap.region(), Math.max(source.buckets(), newBuckets));
    long allowance = newBuckets > source.buckets() ? Long.MAX_VALUE : 2 * largest;
    return retired.count() < MAX_RETIRED_BLOCKS && retired.bytes() <= allowance;
  }

  /** Returns a rebuild that has not begun, or null if memory is short or another came first. */
  @Nullable Rebuild plan(Table source, Table.Shape shape, Cause cause) {
    long generation = Links.generationAfter(source.generation());
    Table target = Table.allocate(heap.region(), shape, generation);
    if (target == null) {
      return null;
    }
    Rebuild accepted = null;
    try {
      Rebuild plan =
          new Rebuild(buckets, source, target, shortcuts.prepare(source, target), cause, missing);
      accepted = source.tryPlan(plan) ? plan : null;
    } finally {
      if (accepted == null) {
        target.free();
      }
    }
    heap.bell().ring();
    return accepted;
  }

  boolean isFinished(Rebuild rebuild) {
    return !tables.current().equals(rebuild.source());
  }

  /** Moves up to {@code quota} buckets, and returns whether there were any to move. */
  boolean advance(Visitor visitor, Rebuild rebuild, long quota) {
    if (isFinished(rebuild)) {
      return false;
    }
    shortcuts.divert(rebuild);
    Rebuild.Progress progress = rebuild.moveSome(visitor, quota);
    if (progress == Rebuild.Progress.FINISHED) {
      finish(rebuild);
    }
    return progress != Rebuild.Progress.NONE;
  }

  /** Like {@link #advance}, in a slot of its own, so that reclamation and a close can pass. */
  private boolean step(Rebuild rebuild) {
    Visitor visitor = (Visitor) heap.reclaimer().pin();
    try {
      return advance(visitor, rebuild, BUCKETS_PER_STEP);
    } finally {
      heap.reclaimer().unpin(visitor);
    }
  }

  /** Sees a rebuild to its end, and returns false if it is stuck. */
  boolean tryFinish(Rebuild rebuild) {
    return patience.tryFinish(() -> isFinished(rebuild), () -> tryStep(rebuild));
  }

  private boolean tryStep(Rebuild rebuild) {
    try {
      return step(rebuild);
    } catch (RuntimeException failure) {
      // Unless the map is closed, a user's hash has thrown for a key that is not the caller's.
      heap.reclaimer().checkOpen();
      return false;
    }
  }

  private void finish(Rebuild rebuild) {
    Table source = rebuild.source();
    Table target = rebuild.target();
    finished.incrementAndGet();
    shortcuts.open(rebuild);
    tables.setCurrent(target);
    source.retire(heap.retiredTables());
    heap.bell().ring();
    rebuild.report(source.buckets(), target.buckets(), target.hasher().name());
  }
}
